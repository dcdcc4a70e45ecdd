import type { Bounds } from '../../media/processing/tasks.js';

const [KB, MB] = [2 ** 10, 2 ** 20];

export const PICTURE_LIMITS = { bytes: 16 * MB, pixels: 40e6, timeoutMs: 15_000 };

export interface Size {
  /** For a copy. A picture that is no heavier than its `maxBytes` is kept as it came. */
  bounds: Bounds;
  /** How heavy one may be that no copy could do justice: an animation, a drawing or an icon. */
  maxUnscaledBytes: number;
}

export const SIZES = {
  /** Also a site's icon, or an emoji. */
  face: { bounds: { maxSide: 128, maxBytes: 32 * KB }, maxUnscaledBytes: 256 * KB },
  /** As wide as a post. */
  post: { bounds: { maxWidth: 1080, maxPixels: 4e6, maxBytes: 300 * KB }, maxUnscaledBytes: 3 * MB },
  /** After a tap. */
  large: { bounds: { maxWidth: 2560, maxBytes: 2 * MB }, maxUnscaledBytes: PICTURE_LIMITS.bytes },
} satisfies Record<string, Size>;

export type SizeName = keyof typeof SIZES;

export interface Picture {
  url: string;
  size: SizeName;
}
