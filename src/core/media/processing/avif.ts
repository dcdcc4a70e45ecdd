import sharp from 'sharp';
import { HEADER_ONLY, READING } from './pixels.js';
import type { Input } from './tasks.js';

/** On a phone it looks like the JPEG variants. More effort takes half as long again, and saves 4%. */
const ENCODING = { quality: 56, effort: 2 };

export async function toAvif({ path, width }: Input<'toAvif'>): Promise<Buffer> {
  const { space } = await sharp(path, HEADER_ONLY).metadata();
  const image = sharp(path, READING).resize({ width });
  // A phone's wide colours are kept. Any other profile is used to convert to sRGB.
  return (space === 'srgb' ? image.keepIccProfile() : image).avif(ENCODING).toBuffer();
}
