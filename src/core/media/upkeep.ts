import type { Context } from '../../base/context.js';
import type { Db } from '../../base/db/db.js';
import { repeat, type Stop } from '../../base/jobs/repeat.js';
import { nextToReview, nextWithoutScreenCopy } from './store.js';

const BACKLOG_INTERVAL_MS = 60_000;

/**
 * Brings the files of earlier releases up to date. With nothing to do, it loads nothing. Notes hold their files' types
 * and sizes, so `onNewFacts` has to see to those.
 */
export function startMediaUpkeep(context: Context, onNewFacts: (db: Db) => void): Stop {
  const stopping = new AbortController();
  const stop = repeat(context.log, 'media upkeep', BACKLOG_INTERVAL_MS, async () => {
    if (!nextToReview(context.db) && !nextWithoutScreenCopy(context.db)) return;
    await (await import('./backlog.js')).workOffBacklog(context, onNewFacts, stopping.signal);
  });
  return () => {
    stopping.abort();
    return stop();
  };
}
