import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import test from 'node:test';
import fc from 'fast-check';
import { UserError } from '../../../dist/base/errors.js';
import { MAX_BOXES } from '../../../dist/core/media/strip/boxes.js';
import { mediaFiles } from '../../support/images.js';
import { saveMedia } from '../../support/media.js';
import { box, bytes, film, largeBox, POSITION } from '../../support/movies.js';
import { openSite } from '../../support/site.js';

const padding = (_type, ...content) => box('free', Buffer.alloc(bytes(...content).length));

async function stored({ context }, upload) {
  const { name } = await saveMedia(context, Readable.from([upload]));
  return readFileSync(join(context.config.mediaDir, name));
}

test('a video loses its position, and nothing else in it moves', async (t) => {
  const site = await openSite(t);
  for (const options of [{}, { brand: 'qt  ' }, { brand: '3gp4' }, { wrap: largeBox }]) {
    const clean = film({ ...options, metadata: padding });
    assert.deepEqual(await stored(site, film(options)), clean);
    assert.deepEqual(await stored(site, clean), clean);
  }
});

test('sound alone keeps its tags', async (t) => {
  const sound = film({ handler: 'soun' });
  assert.deepEqual(await stored(await openSite(t), sound), sound);
});

test('a video that cannot be cleaned is refused, and leaves no file', async (t) => {
  const site = await openSite(t);
  const opening = box('ftyp', 'mp42\0\0\0\0mp42');
  const overlong = bytes(opening, box('moov', box('trak', POSITION).subarray(0, 12)));
  const splintered = bytes(opening, Buffer.concat(Array(MAX_BOXES).fill(box('free'))));
  for (const upload of [overlong, splintered]) await assert.rejects(stored(site, upload), /video is damaged/);
  assert.deepEqual(mediaFiles(site.context.config.DATA_DIR), []);
});

test('any damage ends in a file of the same size or a refusal', async (t) => {
  const site = await openSite(t);
  const change = fc.tuple(fc.nat(film().length - 1), fc.oneof(fc.nat(255), fc.nat(16)));
  const property = fc.asyncProperty(fc.array(change, { minLength: 1, maxLength: 8 }), async (changes) => {
    const upload = film();
    for (const [at, byte] of changes) upload[at] = byte;
    const outcome = await stored(site, upload).catch((error) => error);
    assert.ok(outcome instanceof UserError || outcome.length === upload.length, outcome.stack);
  });
  await fc.assert(property, { seed: 4, numRuns: 150 });
});
