import assert from 'node:assert/strict';
import { readFileSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { test } from 'node:test';
import { receiveMedia } from '../../../dist/core/media/incoming.js';
import { deleteMedia, keepMedia, restoreMedia } from '../../../dist/core/media/library.js';
import { listMedia } from '../../../dist/core/media/store.js';
import { STALE_UPLOAD_MS, startMediaSweep } from '../../../dist/core/media/sweep.js';
import { mediaFiles, photo, SECRET, video } from '../../support/images.js';
import { saveMedia } from '../../support/media.js';
import { openSite } from '../../support/site.js';

const streamOf = (bytes) => Readable.from([bytes]);
const filesOf = ({ config }) => mediaFiles(config.DATA_DIR);
const bytesOf = ({ config }, name) => readFileSync(join(config.mediaDir, name));

test('video and audio are known by their first bytes, and kept as they are', async (t) => {
  const { context } = await openSite(t);
  const ogg = (codec) => `${'OggS'.padEnd(28, '\0')}${codec}`;
  const rows = [
    ['\0\0\0\x14ftypqt  ', 'video/quicktime'],
    ['\0\0\0\x14ftyp3gp4', 'video/3gpp'],
    ['\x1aE\xdf\xa3\x87B\x82\x84webm', 'video/webm'],
    ['\x1aE\xdf\xa3\x8bB\x82\x88matroska', 'video/x-matroska'],
    [ogg('\x80theora'), 'video/ogg'],
    ['\0\0\0\x14ftypM4A ', 'audio/mp4'],
    ['ID3\x04\0\0\0\0\0\x02\0\0\xff\xfb\x90', 'audio/mpeg'],
    ['\xff\xf1', 'audio/aac'],
    [ogg('OpusHead'), 'audio/ogg'],
    [ogg('\x01vorbis'), 'audio/ogg'],
    ['fLaC', 'audio/flac'],
    ['RIFF\0\0\0\0WAVE', 'audio/wav'],
  ];
  for (const [head, expected] of rows) {
    const bytes = Buffer.from(head.padEnd(200, '\0'), 'latin1');
    const { name, type } = await saveMedia(context, streamOf(bytes));
    assert.deepEqual([type, bytesOf(context, name)], [expected, bytes]);
  }
});

test('a file is restored under its name, byte for byte, once', async (t) => {
  const [{ context: from }, { context: to }] = [await openSite(t), await openSite(t)];
  const file = await saveMedia(from, streamOf(await photo({ width: 900, height: 900, orientation: 6 })));
  const bytes = bytesOf(from, file.name);
  const restore = () => restoreMedia(to, file.name, () => streamOf(bytes), file.createdAt);
  assert.deepEqual(await Promise.all([restore(), restore()]), [file, file]);
  assert.deepEqual(await restoreMedia(to, file.name, assert.fail), file);
  assert.deepEqual([filesOf(to), bytesOf(to, file.name)], [filesOf(from), bytes]);

  assert.deepEqual([await deleteMedia(to, file.name), await deleteMedia(to, file.name)], [true, false]);
  assert.deepEqual([filesOf(to), listMedia(to.db, { limit: 9 })], [[], []]);
});

test('restoring trusts neither the name nor the bytes', async (t) => {
  const { context } = await openSite(t);
  const [stem, jpeg] = ['a'.repeat(32), await photo()];
  for (const name of [`../${stem}.jpg`, `${stem}.svg`, `${stem}-640w.jpg`, `${stem}.png`, '.incoming']) {
    await assert.rejects(
      restoreMedia(context, name, () => streamOf(jpeg)),
      { field: 'file' },
    );
  }
  assert.deepEqual(filesOf(context), []);
  const { name } = await restoreMedia(context, `${stem}.jpg`, () => streamOf(jpeg));
  assert.ok(!bytesOf(context, name).includes(SECRET));
});

test('a file whose row cannot be written is not left behind', async (t) => {
  const { context } = await openSite(t);
  context.db.connection.pragma('query_only = ON');
  await assert.rejects(saveMedia(context, streamOf(await photo({ width: 900 }))), /Nothing was saved/);
  assert.deepEqual(filesOf(context), []);
});

test('the sweep removes what a crash left, and spares uploads that are under way', async (t) => {
  const { context } = await openSite(t);
  const kept = await saveMedia(context, streamOf(video()));
  const [stale, live] = [
    await receiveMedia(context, streamOf(video())),
    await receiveMedia(context, streamOf(video())),
  ];
  const age = (path, ms) => utimesSync(path, new Date(), new Date(Date.now() - ms));
  age(stale.folder, STALE_UPLOAD_MS + 1000);
  age(live.folder, STALE_UPLOAD_MS / 2);
  age(join(context.config.mediaDir, kept.name), 2 * STALE_UPLOAD_MS);
  await startMediaSweep(context)();
  await keepMedia(context, live);
  assert.deepEqual(filesOf(context), [kept.name, live.name].sort());
});
