import type { Context } from '../context.js';
import { Unavailable } from '../errors.js';

const CACHE_WRITE_WAIT_MS = 250;

/** A write that may be left out, so that tokens are verified even while the database is locked or the disk full. */
export async function writeIfPossible<T>({ db, log }: Context, work: () => T): Promise<T | undefined> {
  try {
    return await db.write(work, CACHE_WRITE_WAIT_MS);
  } catch (error) {
    if (!(error instanceof Unavailable)) throw error;
    log.debug({ err: error }, 'An IndieAuth result was not cached');
    return undefined;
  }
}

/** A time in the future is not recent: the clock has been set back. */
export function isRecent(time: number, maxAgeMs: number): boolean {
  const age = Date.now() - time;
  return age >= 0 && age < maxAgeMs;
}

/** State that one worker keeps for its site, made on first use. */
export function perWorker<T>(create: (context: Context) => T): (context: Context) => T {
  const states = new WeakMap<Context, T>();
  return (context) => {
    const state = states.get(context) ?? create(context);
    states.set(context, state);
    return state;
  };
}
