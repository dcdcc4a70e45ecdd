import type { Context } from '../../../../base/context.js';
import { isPaused } from '../../../../base/jobs/held.js';
import { repeat, type Stop } from '../../../../base/jobs/repeat.js';
import { findSource } from '../../../../core/following/store.js';
import { useCache, writeCache } from '../../../../core/reader/cache/cache.js';
import { federates } from '../../../../core/settings/fediverse.js';
import { addErrand, dueErrands, type Waiting } from './errands.js';

const LOOK_INTERVAL_MS = 1000;
const HOSTS_AT_ONCE = 8;

/** Those that have just accepted, and all of them once the cache was lost. */
async function fillInNewcomers(context: Context): Promise<void> {
  const followed = "SELECT json_group_array(id) AS ids FROM sources WHERE kind = 'account' AND state = 'following'";
  const ids = context.db.get<{ ids: string }>(followed)?.ids ?? '[]';
  const sql = 'SELECT value AS id FROM json_each(?) WHERE value NOT IN (SELECT source_id FROM filled_in)';
  const newcomers = useCache(context, (cache) => cache.all<{ id: number }>(sql, ids));
  if (newcomers.length === 0) return;
  await writeCache(context, (cache) => {
    for (const source of newcomers.flatMap(({ id }) => findSource(context.db, id) ?? [])) {
      cache.run('INSERT OR IGNORE INTO filled_in VALUES (?)', source.id);
      addErrand(cache, source.id, { do: 'fill', id: source.address });
    }
  });
}

/** For one worker alone, so that a host gets one request at a time. */
export function startErrands(context: Context): Stop {
  const stopping = new AbortController();
  const running = new Map<string, Promise<void>>();

  async function run(waiting: Waiting): Promise<void> {
    try {
      await (await import('./running.js')).runErrand(context, waiting, stopping.signal);
      running.delete(waiting.host);
      startDue();
    } catch (error) {
      running.delete(waiting.host);
      context.log.warn({ err: error }, "The reader's cache could not be written to");
    }
  }

  function startDue(): void {
    if (stopping.signal.aborted) return;
    const due = useCache(context, (cache) => dueErrands(cache, [...running.keys()], HOSTS_AT_ONCE - running.size));
    for (const waiting of due) running.set(waiting.host, run(waiting));
  }

  const stopLooking = repeat(context.log, 'timeline errands', LOOK_INTERVAL_MS, async () => {
    // A copy at another address must not use the site's key.
    if (!federates(context) || isPaused(context.db)) return;
    await fillInNewcomers(context);
    startDue();
  });
  return async () => {
    stopping.abort();
    await Promise.all([stopLooking(), ...running.values()]);
  };
}
