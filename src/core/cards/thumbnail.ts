import { THUMBNAIL_SIZE } from './card.js';

/** Anything smaller is an icon, a placeholder or a counter. */
const MIN_SIDE = 100;
const MAX_BYTES = 200_000;

/** Undefined if the bytes are no picture worth showing. */
export async function makeThumbnail(bytes: Buffer): Promise<Buffer | undefined> {
  const { smallCopy } = await import('../media/small-copy.js');
  return smallCopy(bytes, (image, { width, height }) =>
    Math.min(width, height) < MIN_SIDE
      ? undefined
      : image.resize(THUMBNAIL_SIZE).flatten({ background: '#fff' }).webp({ quality: 72 }),
  );
}

/** A thumbnail from an export keeps its bytes, and so its name, if it is one that we could have made. */
export async function checkThumbnail(bytes: Buffer): Promise<Buffer | undefined> {
  const copy = await makeThumbnail(bytes);
  const isPlainWebp = bytes.toString('latin1', 8, 16) === 'WEBPVP8 ' && bytes.length <= MAX_BYTES;
  return copy && isPlainWebp ? bytes : copy;
}
