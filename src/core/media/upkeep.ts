import type { Context } from '../../base/context.js';
import { repeat, type Stop } from '../../base/jobs/repeat.js';
import { nextWithoutScreenCopy } from './store.js';

const BACKLOG_INTERVAL_MS = 60_000;

/** Makes the copies for screens that older photos lack. With none to make, it loads nothing. */
export function startScreenCopies(context: Context): Stop {
  const stopping = new AbortController();
  const stop = repeat(context.log, 'copies for screens', BACKLOG_INTERVAL_MS, async () => {
    if (!nextWithoutScreenCopy(context.db)) return;
    await (await import('./screen-copy-backlog.js')).workOffBacklog(context, stopping.signal);
  });
  return () => {
    stopping.abort();
    return stop();
  };
}
