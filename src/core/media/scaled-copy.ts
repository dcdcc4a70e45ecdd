import { join } from 'node:path';
import { Readable } from 'node:stream';
import type { Context } from '../../base/context.js';
import { InvalidInput } from '../../base/errors.js';
import { identify } from './identify.js';
import { discardMedia, spooledPath, spoolMedia } from './incoming.js';
import { runPhotoTask } from './processing/queue.js';
import type { Bounds, ScaledCopy } from './processing/tasks.js';

export async function scaleFile(context: Context, path: string, bounds: Bounds): Promise<ScaledCopy> {
  // Also keeps SVG, and whatever else libvips can read, away from it.
  const { type } = await identify(path).catch(() => ({ type: '' }));
  if (!type.startsWith('image/')) throw new InvalidInput('file', 'The file is missing, or is not a photo.');
  return runPhotoTask(context, 'scale', { path, bounds });
}

/**
 * The largest JPEG or PNG within `bounds`, of a photo in the library or of bytes from anywhere. It is still, upright,
 * in sRGB, without metadata and never enlarged. Nothing is stored. What is no photo rejects with `InvalidInput`.
 */
export async function scaledCopy(
  context: Context,
  source: { name: string } | Uint8Array,
  bounds: Bounds,
): Promise<ScaledCopy> {
  if ('name' in source) return scaleFile(context, join(context.config.mediaDir, source.name), bounds);
  const spooled = await spoolMedia(context, Readable.from([source]));
  return scaleFile(context, spooledPath(spooled), bounds).finally(() => discardMedia(spooled));
}
