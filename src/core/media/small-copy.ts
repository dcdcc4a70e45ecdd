import { fileTypeFromBuffer } from 'file-type';
import sharp, { type Sharp } from 'sharp';

// As for uploads: one thread and no cache keep a worker small.
sharp.concurrency(1);
sharp.cache(false);

/** No SVG, which could name other files, and none of the rarer formats that the library would also open. */
const FORMATS = ['jpg', 'png', 'apng', 'gif', 'webp', 'avif'];
const MAX_PIXELS = 30e6;

/** What `shape` makes of a picture from elsewhere, with no metadata. Undefined if the bytes are no sound picture. */
export async function smallCopy(
  bytes: Buffer,
  shape: (image: Sharp, size: { width: number; height: number }) => Sharp | undefined,
): Promise<Buffer | undefined> {
  try {
    if (!FORMATS.includes((await fileTypeFromBuffer(bytes))?.ext ?? '')) return undefined;
    const image = sharp(bytes, { failOn: 'truncated', limitInputPixels: MAX_PIXELS, autoOrient: true });
    return await shape(image.timeout({ seconds: 10 }), (await image.metadata()).autoOrient)?.toBuffer();
  } catch {
    return undefined;
  }
}
