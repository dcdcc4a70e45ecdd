import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { test } from 'node:test';
import fc from 'fast-check';
import sharp from 'sharp';
import { InvalidInput, TooLarge, UserError } from '../../../dist/base/errors.js';
import { discardMedia, receiveMedia } from '../../../dist/core/media/incoming.js';
import { MAX_PIXELS } from '../../../dist/core/media/limits.js';
import { animation, canvas, mediaFiles, photo, pngChunk, SECRET } from '../../support/images.js';
import { saveMedia } from '../../support/media.js';
import { openSite } from '../../support/site.js';

const FORMATS = ['jpeg', 'png', 'webp', 'avif', 'gif'];
const END_OF_PNG_HEADER = 33;

async function openLibrary(t) {
  const { context } = await openSite(t);
  const read = (name) => readFileSync(join(context.config.mediaDir, name));
  async function save(bytes) {
    const file = await saveMedia(context, Readable.from([bytes]));
    return { ...file, bytes: read(file.name), copies: file.variants.map(({ name }) => read(name)) };
  }
  return { context, save };
}

const pixels = (bytes) => sharp(bytes, { animated: true, failOn: 'none' }).raw().toBuffer();
const insert = (bytes, at, ...more) =>
  Buffer.concat([bytes.subarray(0, at), ...more.map((part) => Buffer.from(part, 'latin1')), bytes.subarray(at)]);
const segment = (marker, text) => Buffer.concat([Buffer.from([0xff, marker, 0, text.length + 2]), Buffer.from(text)]);

/** The image as a viewer shows it, in four by four pixels. */
async function assertLooksLike(actual, expected, tolerance = 12) {
  const upright = (bytes) => sharp(bytes, { autoOrient: true }).png().toBuffer();
  const glance = async (bytes) =>
    sharp(await upright(bytes))
      .resize(4, 4, { fit: 'fill' })
      .raw()
      .toBuffer();
  const [a, b] = [await glance(actual), await glance(expected)];
  assert.ok(
    a.length === b.length && a.every((value, index) => Math.abs(value - b[index]) <= tolerance),
    `${[...a]} is not ${[...b]}`,
  );
}

test('metadata is removed without touching a pixel, and a clean file stays as it is', async (t) => {
  const { save } = await openLibrary(t);
  const [jpeg, png, gif] = await Promise.all([
    photo({ progressive: true }),
    photo({ format: 'png' }),
    animation('gif'),
  ]);
  const rows = {
    'JPEG with EXIF and XMP': [await photo(), 'jpeg'],
    'JPEG with IPTC, a comment and another APP2': [
      insert(jpeg, 2, segment(0xed, SECRET), segment(0xfe, SECRET), segment(0xe2, SECRET)),
      'jpeg',
    ],
    'JPEG with a comment between scans': [
      insert(jpeg, jpeg.lastIndexOf('\xff\xda', -1, 'latin1'), segment(0xfe, SECRET)),
      'jpeg',
    ],
    'JPEG with stray bytes between segments': [insert(jpeg, jpeg.indexOf('\xff\xda', 0, 'latin1'), SECRET), 'jpeg'],
    'JPEG with a second photo after it': [Buffer.concat([jpeg, jpeg]), 'jpeg'],
    'PNG with text, a private chunk and a tail': [
      Buffer.concat([
        insert(png, png.length - 12, pngChunk('tEXt', `Author\0${SECRET}`), pngChunk('prVt', SECRET)),
        Buffer.from(SECRET),
      ]),
      'png',
    ],
    WebP: [await photo({ format: 'webp' }), 'webp'],
    AVIF: [await photo({ format: 'avif', effort: 0 }), 'avif'],
    'animated WebP': [await animation('webp'), 'webp'],
    'animated GIF with a comment and XMP': [
      insert(gif, gif.length - 1, `!\xfe\x0d${SECRET}\0`, `!\xff\x0bXMP DataXMP\x0d${SECRET}\0`),
      'gif',
    ],
  };
  for (const [name, [original, format]] of Object.entries(rows)) {
    await t.test(name, async () => {
      const { bytes, type, size, width, height } = await save(original);
      assert.deepEqual([original.includes(SECRET), bytes.includes(SECRET)], [true, false]);
      assert.deepEqual([type, size, width, height], [`image/${format}`, bytes.length, 60, 40]);
      assert.ok(size <= original.length);
      const [before, after] = [await sharp(original, { failOn: 'none' }).metadata(), await sharp(bytes).metadata()];
      assert.deepEqual([after.exif, after.xmp, after.iptc], [undefined, undefined, undefined]);
      assert.deepEqual([after.pages, after.delay, after.loop], [before.pages, before.delay, before.loop]);
      assert.deepEqual(await pixels(bytes), await pixels(original));
      assert.deepEqual((await save(bytes)).bytes, bytes);
    });
  }
});

test('an animation keeps its frames and gets no still variants', async (t) => {
  const { save } = await openLibrary(t);
  const still = await canvas(900, 40).png().toBuffer();
  const words = (...values) => Buffer.from(new Uint32Array(values).buffer).swap32();
  const frame = (sequence) =>
    pngChunk('fcTL', Buffer.concat([words(sequence, 900, 40, 0, 0, 0x1_000a), Buffer.alloc(2)]));
  const opening = insert(still, END_OF_PNG_HEADER, pngChunk('acTL', words(2, 0)), frame(0));
  const apng = insert(opening, opening.length - 12, frame(1), pngChunk('fdAT', words(2, 0)));
  const saved = await save(insert(apng, END_OF_PNG_HEADER, pngChunk('tEXt', `Author\0${SECRET}`)));
  assert.deepEqual([saved.type, saved.bytes, saved.variants], ['image/png', apng, []]);
  assert.equal((await save(still)).variants.length, 1);

  for (const format of ['gif', 'webp']) {
    const { bytes, variants } = await save(await animation(format, 900));
    assert.deepEqual([(await sharp(bytes).metadata()).pages, variants], [3, []]);
  }
});

test('an animated AVIF, which sharp cannot open, is cleaned all the same', async (t) => {
  const { save } = await openLibrary(t);
  const box = (type, ...parts) => {
    const bytes = Buffer.concat([Buffer.alloc(4), ...[type, ...parts].map((part) => Buffer.from(part))]);
    bytes.writeUInt32BE(bytes.length);
    return bytes;
  };
  const track = box('trak', box('tkhd', Buffer.alloc(76), [0, 150, 0, 0, 0, 100, 0, 0]));
  const original = Buffer.concat([await photo({ format: 'avif', effort: 0 }), box('moov', track, box('udta', SECRET))]);
  original.write('avis', 8);
  const { type, width, height, bytes, size } = await save(original);
  assert.deepEqual([type, width, height, size], ['image/avif', 150, 100, original.length]);
  assert.deepEqual([bytes.includes(SECRET), bytes.includes(track)], [false, true]);
});

test('a turned photo is stood upright, in its own format', async (t) => {
  const { save } = await openLibrary(t);
  const rows = [
    ...[2, 3, 4, 5, 6, 7, 8].map((orientation) => ['jpeg', orientation]),
    ['png', 6],
    ['webp', 8],
    ['avif', 6],
  ];
  for (const [format, orientation] of rows) {
    const original = await photo({ format, orientation });
    const { bytes, type, width, height } = await save(original);
    const facts = await sharp(bytes).metadata();
    const upright = orientation > 4 ? [40, 60] : [60, 40];
    assert.deepEqual([type, width, height, facts.width, facts.height], [`image/${format}`, ...upright, ...upright]);
    assert.deepEqual([facts.orientation, bytes.includes(SECRET)], [undefined, false]);
    await assertLooksLike(bytes, original);
  }
});

test('turning keeps about the quality and size, and lossless stays lossless', async (t) => {
  const { save } = await openLibrary(t);
  for (const quality of [60, 80, 96]) {
    const [upright, turned] = await Promise.all(
      [1, 3].map(async (orientation) => save(await photo({ width: 400, height: 304, quality, orientation }))),
    );
    assert.ok(Math.abs(turned.size / upright.size - 1) < 0.15, `${turned.size} and ${upright.size} at ${quality}`);
  }
  for (const options of [{ format: 'png' }, { format: 'webp', lossless: true }]) {
    const original = await photo({ orientation: 6, ...options });
    assert.deepEqual(await pixels((await save(original)).bytes), await sharp(original).autoOrient().raw().toBuffer());
  }
});

test('colours look the same in the photo and its variants', async (t) => {
  const { save } = await openLibrary(t);
  const rows = {
    'Display P3': (image) => image.withIccProfile('p3').jpeg(),
    CMYK: (image) => image.toColourspace('cmyk').withIccProfile('cmyk').jpeg(),
    grey: (image) => image.toColourspace('b-w').jpeg(),
    '16 bits': (image) => image.toColourspace('rgb16').png(),
    '16 bits in Display P3': (image) => image.toColourspace('rgb16').withIccProfile('p3').png(),
    transparent: (image) => image.ensureAlpha(0.5).png(),
  };
  for (const [name, encode] of Object.entries(rows)) {
    for (const orientation of [1, 3]) {
      await t.test(`${name}, orientation ${orientation}`, async () => {
        const original = await encode(canvas(800, 400).withMetadata({ orientation })).toBuffer();
        const { bytes, copies } = await save(original);
        for (const stored of [bytes, ...copies]) await assertLooksLike(stored, original);
        const [before, after] = [await sharp(original).metadata(), await sharp(bytes).metadata()];
        assert.equal(after.depth, before.depth);
        if (name.includes('P3')) assert.deepEqual(after.icc, before.icc);
      });
    }
  }
});

test('variants are narrower, lighter, upright and clean', async (t) => {
  const { save } = await openLibrary(t);
  const original = await photo({ width: 300, height: 2400, orientation: 6, quality: 95 });
  const { variants, copies, size } = await save(original);
  assert.deepEqual(
    variants.map(({ width }) => width),
    [640, 1280, 1920],
  );
  for (const [index, copy] of copies.entries()) {
    const { width, height, exif } = await sharp(copy).metadata();
    assert.deepEqual([width, height, exif], [variants[index].width, width / 8, undefined]);
    assert.ok(copy.length < size && !copy.includes(SECRET));
  }
  assert.deepEqual((await save(await photo({ width: 700 }))).variants, []);
});

test('a photo that is too large or cut short is refused, and leaves no file', async (t) => {
  const { context, save } = await openLibrary(t);
  const png = await photo({ format: 'png' });
  const header = Buffer.from(png.subarray(16, 29));
  header.writeUInt32BE(MAX_PIXELS / 10_000 + 1, 0);
  header.writeUInt32BE(10_000, 4);
  const huge = Buffer.concat([png.subarray(0, 8), pngChunk('IHDR', header), png.subarray(END_OF_PNG_HEADER)]);
  await assert.rejects(save(huge), (error) => error instanceof TooLarge && /120 megapixels/.test(error.message));
  for (const format of FORMATS) {
    const whole = await photo({ format, width: 300, height: 200, effort: 1 });
    await assert.rejects(
      save(whole.subarray(0, whole.length * 0.8)),
      (error) => error instanceof InvalidInput && /damaged/.test(error.message),
      format,
    );
  }
  assert.deepEqual(mediaFiles(context.config.DATA_DIR), []);
});

test('a photo with any bytes changed is cleaned or refused', async (t) => {
  const { context } = await openLibrary(t);
  const originals = await Promise.all(FORMATS.map((format) => photo({ format, width: 16, height: 16 })));
  const changes = fc.array(fc.tuple(fc.nat(), fc.nat(255)), { minLength: 1, maxLength: 4 });
  const survives = fc.asyncProperty(fc.constantFrom(...originals), changes, async (original, edits) => {
    const bytes = Buffer.from(original);
    for (const [position, value] of edits) bytes[position % bytes.length] = value;
    await receiveMedia(context, Readable.from([bytes])).then(discardMedia, (error) =>
      assert.ok(error instanceof UserError, error),
    );
  });
  await fc.assert(survives, { seed: 4, numRuns: 150 });
  assert.deepEqual(mediaFiles(context.config.DATA_DIR), []);
});
