import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { test } from 'node:test';
import libheif from 'libheif-js/wasm-bundle.js';
import sharp from 'sharp';
import { TooLarge } from '../../../dist/base/errors.js';
import { crop, displayP3, gridHeic, iccProfile, mirror, turn } from '../../support/heic.js';
import { audio, canvas, mediaFiles, photo, SECRET } from '../../support/images.js';
import { saveMedia } from '../../support/media.js';
import { openSite } from '../../support/site.js';

/** By libheif itself, in one piece. */
function decodeWhole(bytes) {
  const [image] = new libheif.HeifDecoder().decode(bytes);
  const [width, height] = [image.get_width(), image.get_height()];
  return new Promise((resolve) =>
    image.display({ data: new Uint8ClampedArray(width * height * 4), width, height }, resolve),
  );
}

test('files as phones and taggers write them', async (t) => {
  const { context } = await openSite(t);
  async function save(bytes) {
    const file = await saveMedia(context, Readable.from([bytes]));
    return { ...file, bytes: readFileSync(join(context.config.mediaDir, file.name)) };
  }

  await t.test('a HEIC that is too large or cut short is refused, and leaves no file', async () => {
    const isTooLarge = (error) => error instanceof TooLarge && /120 megapixels/.test(error.message);
    await assert.rejects(save(gridHeic({ width: 16_000, height: 12_000 })), isTooLarge);
    await assert.rejects(save(gridHeic().subarray(0, -100)), /damaged/);
    assert.deepEqual(mediaFiles(context.config.DATA_DIR), []);
  });

  const placements = {
    'as stored': [[], 180, 100],
    'turned left': [[turn(1)], 100, 180],
    'upside down': [[turn(2)], 180, 100],
    'turned right': [[turn(3)], 100, 180],
    flipped: [[mirror(0)], 180, 100],
    'turned and mirrored': [[turn(3), mirror(1)], 100, 180],
    'cropped and turned': [[crop(90, 20, 30, -20), turn(1)], 20, 90],
  };
  for (const [name, [properties, ...size]] of Object.entries(placements)) {
    await t.test(`a HEIC becomes an upright JPEG with no metadata: ${name}`, async () => {
      const original = gridHeic({ properties });
      const { bytes, type, width, height, name: stored } = await save(original);
      assert.deepEqual([type, stored.slice(-4), width, height], ['image/jpeg', '.jpg', ...size]);
      assert.deepEqual([original.includes(SECRET), bytes.includes(SECRET)], [true, false]);
      const { data } = await decodeWhole(original);
      const actual = await sharp(bytes).ensureAlpha().raw().toBuffer();
      const error = actual.reduce((sum, value, index) => sum + Math.abs(value - data[index]), 0) / data.length;
      assert.ok(error < 4, `The pixels are off by ${error}`);
    });
  }

  await t.test('a HEIC keeps its colour profile', async () => {
    const { icc } = await sharp(await canvas().withIccProfile('p3').png().toBuffer()).metadata();
    for (const colours of [iccProfile(icc), displayP3()]) {
      const { bytes } = await save(gridHeic({ properties: [colours] }));
      assert.deepEqual((await sharp(bytes).metadata()).icc, icc);
    }
  });

  await t.test('AVIF and HEIC are told apart by all their brands', async () => {
    const avif = await photo({ format: 'avif', effort: 0 });
    const heic = gridHeic();
    for (const [original, type] of [
      [avif, 'image/avif'],
      [heic, 'image/jpeg'],
    ]) {
      original.write('mif1', 8);
      const saved = await save(original);
      assert.deepEqual([saved.type, saved.bytes.includes(SECRET)], [type, false]);
    }
  });

  await t.test('an MP3 is found behind whatever follows its ID3 tag', async () => {
    const tag = Buffer.from('ID3\x03\0\0\0\0\x01\0'.padEnd(138, '\0'), 'latin1');
    for (const between of [Buffer.alloc(1), Buffer.alloc(70_000), Buffer.from('junk\xff\xff\0', 'latin1')]) {
      const original = Buffer.concat([tag, between, audio()]);
      const { type, bytes } = await save(original);
      assert.deepEqual([type, bytes], ['audio/mpeg', original]);
    }
    await assert.rejects(save(Buffer.concat([tag, Buffer.from('<script>alert(1)</script>')])), { statusCode: 415 });
  });

  await t.test('a PDF may begin with blanks, but not with a page of HTML', async () => {
    assert.equal((await save(Buffer.from('\uFEFF\r\n%PDF-1.7\n'))).type, 'application/pdf');
    await assert.rejects(save(Buffer.from('<html>%PDF-1.7\n')), { statusCode: 415 });
  });

  await t.test('a photo too large to turn in memory is turned all the same', async () => {
    const original = await canvas(100, 80)
      .resize(4600, 3500)
      .withIccProfile('p3')
      .withMetadata({ orientation: 6 })
      .jpeg()
      .toBuffer();
    const { bytes, width, height, variants } = await save(original);
    const facts = await sharp(bytes).metadata();
    assert.deepEqual([width, height, facts.width, facts.orientation], [3500, 4600, 3500, undefined]);
    assert.deepEqual(facts.icc, (await sharp(original).metadata()).icc);
    assert.equal(variants.length, 3);
    for (const image of [bytes, join(context.config.mediaDir, variants[0].name)]) {
      const [red, , , , , blue] = await sharp(image).resize(1, 2, { fit: 'fill' }).raw().toBuffer();
      assert.ok(red > 150 && blue > 150, 'red is on top, and blue below');
    }
  });
});
