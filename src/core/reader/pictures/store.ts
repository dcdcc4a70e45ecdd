import { hash } from 'node:crypto';
import { stat, utimes } from 'node:fs/promises';
import { join } from 'node:path';
import type { Context } from '../../../base/context.js';
import { Unavailable } from '../../../base/errors.js';
import { perWorker } from '../../../base/per-worker.js';
import { DAY_MS, MINUTE_MS } from '../../../base/quantities.js';
import type { Picture } from './sizes.js';

/** For how long a picture that could not be had is not asked for again. */
export const FAILURE_MS = 15 * MINUTE_MS;
export const MAX_UNDER_WAY = 300;

const underWayOf = perWorker(() => new Map<string, Promise<void>>());

export function pathOf({ config }: Context, { url, size }: Picture): string {
  return join(config.readerDir, 'pictures', `${hash('sha256', url).slice(0, 32)}-${size}`);
}

function fetchOnce(context: Context, picture: Picture, path: string, stop?: AbortSignal): Promise<void> {
  const underWay = underWayOf(context);
  if (!underWay.has(path) && underWay.size >= MAX_UNDER_WAY) throw new Unavailable('Too many pictures are on the way.');
  const fetching =
    underWay.get(path) ??
    import('./fetch.js')
      .then(({ fetchCopy }) => fetchCopy(context, picture, path, stop))
      .finally(() => underWay.delete(path));
  underWay.set(path, fetching);
  return fetching;
}

/** The path of our copy, which is fetched first if need be. Undefined if the picture cannot be had. */
export async function obtainPicture(
  context: Context,
  picture: Picture,
  stop?: AbortSignal,
): Promise<string | undefined> {
  const path = pathOf(context, picture);
  const look = () => stat(path).catch(() => undefined);
  const kept = await look();
  const age = Date.now() - (kept?.mtimeMs ?? 0);
  if (kept?.size) {
    // The upkeep removes what has not changed for longest, which must not be the faces that show every day.
    if (age > DAY_MS) await utimes(path, new Date(), new Date()).catch(() => {});
    return path;
  }
  if (age < FAILURE_MS) return undefined;
  await fetchOnce(context, picture, path, stop);
  return (await look())?.size ? path : undefined;
}
