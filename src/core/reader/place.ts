import type { Db } from '../../base/db/db.js';

/** The ids of two entries, or 0. It is in the cache, since it means nothing without the posts. */
export interface Place {
  /** All above it is new. */
  newestSeen: number;
  /** The one that was at the top of the screen when the owner left. */
  stoppedAt: number;
}

export function readPlace(cache: Db): Place {
  return (
    cache.get('SELECT newest_seen AS newestSeen, stopped_at AS stoppedAt FROM place') ?? { newestSeen: 0, stoppedAt: 0 }
  );
}

export function markSeen(cache: Db, id: number): void {
  cache.run('UPDATE place SET newest_seen = max(newest_seen, ?)', id);
}

export function markStopped(cache: Db, id: number): void {
  cache.run('UPDATE place SET stopped_at = ?', id);
}
