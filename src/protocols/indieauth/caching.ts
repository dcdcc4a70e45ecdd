import type { Context } from '../../base/context.js';
import { Unavailable } from '../../base/errors.js';
import { perWorker } from '../../base/per-worker.js';

/** Long enough for the other workers of a busy machine. */
const CACHE_WRITE_WAIT_MS = 2000;
/** After a write has failed, the next ones are tried but not waited for. */
const IMPATIENCE_MS = 10_000;

const writesOf = perWorker(() => ({ failedAt: 0 }));

/** A write that may be left out, so that tokens are verified even while the database is locked or the disk full. */
export async function writeIfPossible<T>(context: Context, work: () => T): Promise<T | undefined> {
  const writes = writesOf(context);
  try {
    const result = await context.db.write(work, isRecent(writes.failedAt, IMPATIENCE_MS) ? 0 : CACHE_WRITE_WAIT_MS);
    writes.failedAt = 0;
    return result;
  } catch (error) {
    if (!(error instanceof Unavailable)) throw error;
    writes.failedAt = Date.now();
    context.log.debug({ err: error }, 'An IndieAuth result was not cached');
    return undefined;
  }
}

/** A time in the future is not recent: the clock has been set back. */
export function isRecent(time: number, maxAgeMs: number): boolean {
  const age = Date.now() - time;
  return age >= 0 && age < maxAgeMs;
}
