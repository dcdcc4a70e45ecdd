import type { Context } from '../../../base/context.js';
import type { Db } from '../../../base/db/db.js';
import type { Source } from '../../../core/following/source.js';
import { findSource } from '../../../core/following/store.js';
import { useCache } from '../../../core/reader/cache/cache.js';

/** Short hashes of an item's key, its page and all that it says. */
export type Marks = [key: string, page: string, words: string];

/** How a feed fares. Times are milliseconds since 1970, and 0 for never. */
export interface FeedState {
  dueAt: number;
  /** Empty while it works. */
  problem: string;
  triedAt: number;
  workedAt: number;
  failingSince: number;
  failures: number;
  isGone: boolean;
  intervalMs: number;
  etag: string;
  modified: string;
  /** Its items at the last reading, and some before. They outlast the posts, so that a pruned one is no news. */
  seen: Marks[];
}

const NEW_FEED: FeedState = {
  ...{ dueAt: 0, problem: '', triedAt: 0, workedAt: 0, failingSince: 0, failures: 0, isGone: false },
  ...{ intervalMs: 0, etag: '', modified: '', seen: [] },
};

export function readState(cache: Db, { id, address }: Source): FeedState {
  const sql = 'SELECT address, due_at AS dueAt, state FROM feeds WHERE source_id = ?';
  const row = cache.get<{ address: string; dueAt: number; state: string }>(sql, id);
  const stored: FeedState | undefined = row && { ...JSON.parse(row.state), dueAt: row.dueAt };
  // Under a new address it has mostly the same items.
  return stored && row?.address === address ? stored : { ...NEW_FEED, seen: stored?.seen ?? [] };
}

export function storeState(cache: Db, { id, address }: Source, state: FeedState): void {
  const { dueAt, problem } = state;
  cache.run('INSERT OR REPLACE INTO feeds VALUES (?, ?, ?, ?, ?)', id, address, dueAt, problem, JSON.stringify(state));
}

/** The ids of the feeds that are due, the longest first, and before them those that are new or have a new address. */
export function dueFeedIds(context: Context): number[] {
  const followed = context.db.all<{ id: number; address: string }>(
    "SELECT id, address FROM sources WHERE kind = 'feed'",
  );
  if (followed.length === 0) return [];
  const sql = 'SELECT source_id AS id, address, due_at AS dueAt FROM feeds INDEXED BY feeds_by_time';
  const rows = useCache(context, (cache) => cache.all<{ id: number; address: string; dueAt: number }>(sql));
  const times = new Map(rows.map(({ id, address, dueAt }) => [`${id} ${address}`, dueAt]));
  return followed
    .map(({ id, address }) => ({ id, dueAt: times.get(`${id} ${address}`) ?? 0 }))
    .filter(({ dueAt }) => dueAt <= Date.now())
    .sort((one, other) => one.dueAt - other.dueAt)
    .map(({ id }) => id);
}

export function dueFeeds(context: Context): Source[] {
  return dueFeedIds(context).flatMap((id) => findSource(context.db, id) ?? []);
}
