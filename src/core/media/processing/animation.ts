import { readFile } from 'node:fs/promises';
import sharp from 'sharp';
import { avifAnimationSize } from '../strip/avif.js';
import { isAnimatedPng } from '../strip/png.js';
import { HEADER_ONLY, MANY_PIXELS } from './pixels.js';
import type { Input } from './tasks.js';

/** Mastodon refuses a GIF with larger frames. */
const MAX_GIF_PIXELS = 1280 * 720;

/** For a photo in the library, whose name tells its format. */
export async function isAnimated({ path }: Input<'isAnimated'>): Promise<boolean> {
  if (path.endsWith('.png')) return isAnimatedPng(await readFile(path));
  if (path.endsWith('.avif')) return avifAnimationSize(await readFile(path)) !== undefined;
  return ((await sharp(path, HEADER_ONLY).metadata()).pages ?? 1) > 1;
}

/** An animated WebP as a GIF of the same size in pixels. Undefined if that would be too heavy. */
export async function toGif({ path, maxBytes }: Input<'toGif'>): Promise<Buffer | undefined> {
  const { width, height, pages = 1 } = await sharp(path, HEADER_ONLY).metadata();
  if (width * height > MAX_GIF_PIXELS || width * height * pages > MANY_PIXELS) return undefined;
  const bytes = await sharp(path, { animated: true }).gif({ effort: 1 }).toBuffer();
  return bytes.length <= maxBytes ? bytes : undefined;
}
