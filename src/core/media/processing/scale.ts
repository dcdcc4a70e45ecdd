import { readFile } from 'node:fs/promises';
import sharp, { type Sharp } from 'sharp';
import { TooLarge } from '../../../base/errors.js';
import { checkedSize, HEADER_ONLY, MANY_PIXELS, READING } from './pixels.js';
import type { Bounds, Input, ScaledCopy, Size } from './tasks.js';

const JPEG_QUALITIES = [82, 70];
const MAX_JPEG_SIDE = 65_500;

type Encoding = Pick<ScaledCopy, 'type' | 'extension'> & { encode(image: Sharp): Sharp };

function encodingsFor({ format }: Bounds, isTransparent: boolean): Encoding[] {
  const jpegs = JPEG_QUALITIES.map<Encoding>((quality) => ({
    type: 'image/jpeg',
    extension: 'jpg',
    encode: (image) => image.flatten({ background: 'white' }).jpeg({ quality, progressive: true }),
  }));
  const pngs = [false, true].map<Encoding>((palette) => ({
    type: 'image/png',
    extension: 'png',
    encode: (image) => (palette ? image.png({ palette, effort: 1 }) : image.png()),
  }));
  if (format) return format === 'png' ? pngs : jpegs;
  return isTransparent ? [...pngs, ...jpegs] : jpegs;
}

function times({ width, height }: Size, factor: number): Size {
  const side = (length: number): number => Math.max(1, Math.floor(length * factor + 1e-6));
  return { width: side(width), height: side(height) };
}

function largestSize(full: Size, bounds: Bounds): Size {
  const { maxSide = MAX_JPEG_SIDE, maxWidth = maxSide, maxPixels = MANY_PIXELS } = bounds;
  const shorter = Math.min(full.width, full.height);
  const { width, height } = bounds.square ? { width: shorter, height: shorter } : full;
  const byArea = Math.sqrt(Math.min(maxPixels, MANY_PIXELS) / (width * height));
  return times({ width, height }, Math.min(1, maxSide / Math.max(width, height), maxWidth / width, byArea));
}

/** sharp refuses an animated AVIF by its brand alone. Most also hold a still picture, which it can read. */
async function stillOf(path: string): Promise<string | Buffer> {
  if (!path.endsWith('.avif')) return path;
  const bytes = await readFile(path);
  bytes.write('avif', 8);
  return bytes;
}

/** The largest copy within the bounds: still, upright, in sRGB and with no metadata. */
export async function scalePhoto({ path, bounds }: Input<'scale'>): Promise<ScaledCopy> {
  const source = await stillOf(path);
  let size = largestSize(checkedSize((await sharp(source, HEADER_ONLY).metadata()).autoOrient), bounds);
  // Decoded once, however many tries it takes.
  const { data, info } = await sharp(source, READING).resize(size).raw().toBuffer({ resolveWithObject: true });
  const decoded = (): Sharp =>
    sharp(data, { raw: { width: info.width, height: info.height, channels: info.channels } });
  const encodings = encodingsFor(bounds, info.channels % 2 === 0 && !(await decoded().stats()).isOpaque);
  for (;;) {
    let least = Number.POSITIVE_INFINITY;
    for (const { encode, ...format } of encodings) {
      const bytes = await encode(decoded().resize(size)).toBuffer();
      if (bytes.length <= bounds.maxBytes) return { bytes, ...size, ...format };
      least = Math.min(least, bytes.length);
    }
    if (size.width * size.height === 1) throw new TooLarge('file', `No photo fits in ${bounds.maxBytes} bytes.`);
    size = times(size, 0.9 * Math.sqrt(bounds.maxBytes / least));
  }
}
