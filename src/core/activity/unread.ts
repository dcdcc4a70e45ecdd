import type { Db } from '../../base/db/db.js';
import type { ActivityEvent } from './event.js';
import { SHOWN } from './store.js';

/** Counting stops here, because every admin page pays for it. */
const MAX_COUNTED = 100;

const UNREAD = `read_at IS NULL AND ${SHOWN}`;
const IN_UNREAD = `activity INDEXED BY activity_unread WHERE ${UNREAD}`;

/** Lines, not events. It steps from one fold to the next, so 5,000 likes of a note cost as much as one. */
export function countUnread(db: Db): number {
  const sql = `WITH RECURSIVE folds (name) AS (SELECT '' UNION ALL
      SELECT (SELECT min(fold) FROM ${IN_UNREAD} AND fold > name) FROM folds WHERE name IS NOT NULL)
    SELECT count(*) AS count FROM
      (SELECT 1 FROM ${IN_UNREAD} AND fold IS NULL UNION ALL SELECT 1 FROM folds WHERE name <> '' LIMIT ${MAX_COUNTED})`;
  return db.get<{ count: number }>(sql)?.count ?? 0;
}

export function unreadInFold(db: Db, fold: string): number {
  return db.get<{ count: number }>(`SELECT count(*) AS count FROM ${IN_UNREAD} AND fold = ?`, fold)?.count ?? 0;
}

/** Call it inside a write, like the two below. */
export function markRead(db: Db, { id }: ActivityEvent, time: number): void {
  db.run('UPDATE activity SET read_at = ? WHERE id = ? AND read_at IS NULL', time, id);
}

/** All on the line whose newest event this is. One that has joined it since stays unread. */
export function markLineRead(db: Db, last: ActivityEvent, time: number): void {
  const sql = `UPDATE activity INDEXED BY activity_unread SET read_at = ? WHERE ${UNREAD} AND fold = ? AND id <= ?`;
  if (last.fold) db.run(sql, time, last.fold, last.id);
  else markRead(db, last, time);
}

export function markAllRead(db: Db, upTo: number): void {
  db.run(`UPDATE activity INDEXED BY activity_unread SET read_at = 0 WHERE ${UNREAD} AND id <= ?`, upTo);
}
