import { TooLarge } from '../../../base/errors.js';
import { MAX_PIXELS } from '../limits.js';
import type { Size } from './tasks.js';

/** Viewers put up with the flaws that some cameras write, so only missing data is an error. */
export const READING = { failOn: 'truncated', limitInputPixels: MAX_PIXELS, autoOrient: true } as const;
export const HEADER_ONLY = { failOn: 'none', limitInputPixels: false } as const;

/** Above this, nothing may hold a whole decoded photo in memory. */
export const MANY_PIXELS = 16e6;

export function checkedSize({ width, height }: Size): Size {
  if (width * height <= MAX_PIXELS) return { width, height };
  const limit = `A photo can have at most ${MAX_PIXELS / 1e6} megapixels`;
  throw new TooLarge('file', `${limit}, and this one is ${width} × ${height}. Scale it down.`);
}
