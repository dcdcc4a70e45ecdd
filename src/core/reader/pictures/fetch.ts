import { randomUUID } from 'node:crypto';
import { mkdir, rename, rm, writeFile } from 'node:fs/promises';
import { dirname } from 'node:path';
import type { Context } from '../../../base/context.js';
import { UserError } from '../../../base/errors.js';
import { download } from './download.js';
import { formatOf } from './format.js';
import { scaleInTurn } from './scaling.js';
import { PICTURE_LIMITS, type Picture, SIZES, type Size } from './sizes.js';

/** A light file can still hold more than a phone should have to decode. */
const MAX_UNSCALED_PIXELS = 8e6;

async function fitTo(context: Context, path: string, bytes: number, size: Size): Promise<void> {
  const format = await formatOf(path);
  if (!format) throw new UserError('It is no picture.');
  const { type, pixels, isAnimated } = format;
  const allowed = isAnimated || pixels === undefined ? size.maxUnscaledBytes : size.bounds.maxBytes;
  if (bytes <= allowed && (pixels ?? 0) <= MAX_UNSCALED_PIXELS && type !== 'image/heic') return;
  if (pixels === undefined || pixels > PICTURE_LIMITS.pixels) throw new UserError('It is too large.');
  await writeFile(path, await scaleInTurn(context, path, size.bounds));
}

/** Leaves the picture at `path`, or an empty file if it cannot be had. */
export async function fetchCopy(context: Context, picture: Picture, path: string, stop?: AbortSignal): Promise<void> {
  const unfinished = `${path}.${randomUUID()}`;
  await mkdir(dirname(path), { recursive: true, mode: 0o700 });
  try {
    try {
      await fitTo(context, unfinished, await download(context, picture.url, unfinished, stop), SIZES[picture.size]);
    } catch (error) {
      if (stop?.aborted) return;
      if (!(error instanceof UserError)) throw error;
      context.log.debug({ reason: error.message }, 'A picture for the reader could not be had');
      await writeFile(unfinished, '');
    }
    await rename(unfinished, path);
  } finally {
    await rm(unfinished, { force: true });
  }
}
