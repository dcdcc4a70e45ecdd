import { stat, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { Context } from '../../base/context.js';
import { asRefusal } from '../../base/errors.js';
import { stemOf } from './formats.js';
import { MAX_SCREEN_BYTES } from './limits.js';
import { runPhotoTask } from './processing/queue.js';
import type { CleanedPhoto } from './processing/tasks.js';
import type { ScreenCopy } from './store.js';

type Photo = CleanedPhoto & { type: string };
type NewCopy = Omit<ScreenCopy, 'name' | 'size'> & { bytes: Buffer; extension: string };

/** Some feed readers and link previews show neither WebP nor AVIF. */
const SHOWN_EVERYWHERE = ['image/jpeg', 'image/png', 'image/gif'];
/** Limited by area, not height, so that a long screenshot stays legible. */
const BOUNDS = { maxBytes: MAX_SCREEN_BYTES, maxWidth: 1600, maxPixels: 4e6 };
const MIN_VARIANT_WIDTH = 1280;

/** Mostly the photo or one of its variants will do, which costs neither time nor disk. */
async function existingCopy(photo: Photo, folder: string): Promise<ScreenCopy | undefined> {
  const { name, type, size, width, height } = photo;
  if (SHOWN_EVERYWHERE.includes(type) && size <= MAX_SCREEN_BYTES) return { name, type, size, width, height };
  if (type !== 'image/jpeg') return undefined;
  for (const variant of photo.variants.toReversed().filter((copy) => copy.width >= MIN_VARIANT_WIDTH)) {
    const stats = await stat(join(folder, variant.name)).catch(() => undefined);
    if (stats && stats.size <= MAX_SCREEN_BYTES)
      return { ...variant, type, size: stats.size, height: Math.max(1, Math.round((height * variant.width) / width)) };
  }
  return undefined;
}

/** A light animated WebP becomes a GIF, which moves everywhere. */
async function newCopy(context: Context, photo: Photo, path: string): Promise<NewCopy> {
  const { type, size, width, height } = photo;
  const moves = type !== 'image/jpeg' && (await runPhotoTask(context, 'isAnimated', { path }));
  if (moves && type === 'image/webp' && size <= MAX_SCREEN_BYTES) {
    const bytes = await runPhotoTask(context, 'toGif', { path, maxBytes: MAX_SCREEN_BYTES });
    if (bytes) return { bytes, extension: 'gif', type: 'image/gif', width, height };
  }
  return { ...(await runPhotoTask(context, 'scale', { path, bounds: BOUNDS })), ...(moves && { isStill: true }) };
}

/** For a photo in `folder`. If it takes a new file, that is written to `target`. Null if the photo cannot be decoded. */
export async function makeScreenCopy(
  context: Context,
  photo: Photo,
  folder: string,
  target: string,
): Promise<ScreenCopy | null> {
  const existing = await existingCopy(photo, folder);
  if (existing) return existing;
  const copy = await newCopy(context, photo, join(folder, photo.name)).catch(asRefusal);
  if (copy instanceof Error) {
    context.log.warn({ file: photo.name, cause: copy.cause }, 'No copy for screens could be made of a photo');
    return null;
  }
  const { bytes, extension, ...facts } = copy;
  const name = `${stemOf(photo.name)}-screen.${extension}`;
  await writeFile(join(target, name), bytes);
  return { name, size: bytes.length, ...facts };
}
