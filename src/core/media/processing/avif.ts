import sharp from 'sharp';
import { HEADER_ONLY, READING } from './pixels.js';
import type { Input } from './tasks.js';

/** On a phone it looks like the JPEG variants. More effort takes half as long again, and saves 4%. */
const ENCODING = { quality: 56, effort: 2 };
/** A wider copy of a photo has colour for every second pixel, which takes the encoder a third less memory. */
const FULL_COLOUR_WIDTH = 800;

export async function toAvif({ path, width }: Input<'toAvif'>): Promise<Buffer> {
  const { space, format } = await sharp(path, HEADER_ONLY).metadata();
  const image = sharp(path, READING).resize({ width });
  const chromaSubsampling = format === 'jpeg' && width > FULL_COLOUR_WIDTH ? '4:2:0' : '4:4:4';
  // A phone's wide colours are kept. Any other profile is used to convert to sRGB.
  return (space === 'srgb' ? image.keepIccProfile() : image).avif({ ...ENCODING, chromaSubsampling }).toBuffer();
}
