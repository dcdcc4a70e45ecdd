import type { Context } from '../../base/context.js';
import { asRefusal } from '../../base/errors.js';

const BOUNDS = { maxSide: 640, maxBytes: 40_000, format: 'jpeg' } as const;
/** Anything smaller is an icon, a placeholder or a counter. */
const MIN_SIDE = 100;

/** Undefined if the bytes are no picture worth showing. */
export async function makeThumbnail(context: Context, bytes: Buffer): Promise<Buffer | undefined> {
  const { scaledCopy } = await import('../media/scaled-copy.js');
  const copy = await scaledCopy(context, bytes, BOUNDS).catch((error) => void asRefusal(error));
  return copy && Math.min(copy.width, copy.height) >= MIN_SIDE ? copy.bytes : undefined;
}

/** A thumbnail from an export keeps its bytes, and so its name, if it is one that we could have made. */
export async function checkThumbnail(context: Context, bytes: Buffer): Promise<Buffer | undefined> {
  const copy = await makeThumbnail(context, bytes);
  return copy && bytes.readUInt16BE() === 0xffd8 && bytes.length <= BOUNDS.maxBytes ? bytes : copy;
}
