import type { Db } from '../../base/db/db.js';
import { enqueue } from '../../base/jobs/store.js';
import { DAY_MS } from '../../base/quantities.js';

export const MIN_READ_PAUSE_MS = 2 * 60_000;
const MAX_READ_PAUSE_MS = 7 * DAY_MS;
/** Where a conversation has woken up again. */
const LIVELY_PAUSE_MS = 30 * 60_000;

/** A quarter of the copy's age: 26 readings on its first day, and one a week after a month. */
export function pauseAfter(ageMs: number, hasNews: boolean): number {
  return Math.round(Math.min(Math.max(ageMs / 4, MIN_READ_PAUSE_MS), hasNews ? LIVELY_PAUSE_MS : MAX_READ_PAUSE_MS));
}

export function nextReadAt(db: Db, account: string): number | undefined {
  const sql = 'SELECT min(read_at) AS at FROM copies WHERE account = ?';
  return db.get<{ at: number | null }>(sql, account)?.at ?? undefined;
}

/** Each account has one job for all its copies, which is due when the first of them is. */
export function queueReading(db: Db, account: string): void {
  const at = nextReadAt(db, account);
  if (at === undefined) return;
  const delayMs = Math.max(at - Date.now(), 0);
  enqueue(db, { kind: 'read-responses', key: account, peer: account, payload: { account }, delayMs });
}
