import type { Db } from '../../../base/db/db.js';

/** How the last message on a channel went. */
export interface Result {
  triedAt: number;
  /** Empty if it was taken. */
  trouble: string;
}

export function lastResult(db: Db, channel: string): Result | undefined {
  return db.get('SELECT tried_at AS triedAt, trouble FROM notification_results WHERE channel = ?', channel);
}

export function storeResult(db: Db, channel: string, trouble: string): void {
  db.run('INSERT OR REPLACE INTO notification_results VALUES (?, ?, ?)', channel, Date.now(), trouble);
}

export function forgetResult(db: Db, channel: string): void {
  db.run('DELETE FROM notification_results WHERE channel = ?', channel);
}

/** For a channel that is removed. The schema does the same for a device. */
export function forgetChannel(db: Db, channel: string): void {
  forgetResult(db, channel);
  db.run('DELETE FROM notification_streams WHERE channel = ?', channel);
}
