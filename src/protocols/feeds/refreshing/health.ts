import { existsSync } from 'node:fs';
import type { Context } from '../../../base/context.js';
import { counted, DAY_MS } from '../../../base/quantities.js';
import { keepFailure } from '../../../core/activity/failures.js';
import { findSource } from '../../../core/following/store.js';
import { useCache } from '../../../core/reader/cache/cache.js';
import type { FeedState } from './state.js';

/** Both must hold, so that a server that was off for a week does not call a feed dead at its first failure. */
export const DEAD_AFTER = { ms: 3 * DAY_MS, failures: 5 };

export interface FeedHealth {
  /** In words for the owner. */
  problem: string;
  failingSince: number;
  /** When it is tried again. */
  dueAt: number;
  isDead: boolean;
}

/** Of the feeds that fail, by the id of their source. */
export function feedHealth(context: Context): Map<number, FeedHealth> {
  if (!existsSync(context.config.readerDir)) return new Map();
  const sql = "SELECT source_id AS id, address, json_remove(state, '$.seen') AS state FROM feeds WHERE problem <> ''";
  const rows = useCache(context, (cache) => cache.all<{ id: number; address: string; state: string }>(sql));
  const current = rows.filter(({ id, address }) => findSource(context.db, id)?.address === address);
  return new Map(
    current.map(({ id, state }) => {
      const { problem, failingSince, dueAt, failures, isGone }: FeedState = JSON.parse(state);
      const isDead = isGone || (failures >= DEAD_AFTER.failures && Date.now() - failingSince >= DEAD_AFTER.ms);
      return [id, { problem, failingSince, dueAt, isDead }];
    }),
  );
}

/** One line in Activity for all of them. */
export function reportDeadFeeds(context: Context): Promise<void> {
  const { length } = [...feedHealth(context).values()].filter(({ isDead }) => isDead);
  const detail = `No posts come from ${counted(length, 'feed')} any more. Give a new address, or unfollow.`;
  const failure = { headline: 'A feed that you follow has stopped working.', detail, route: '/admin/following' };
  return keepFailure(context.db, 'feeds', length > 0 ? failure : undefined);
}
