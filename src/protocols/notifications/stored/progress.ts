import type { Db } from '../../../base/db/db.js';
import { lastEventId } from '../../../core/activity/store.js';
import type { Pace, Topic } from '../topics.js';

/** One topic on one channel. Each goes at its own pace, and fails alone. */
export interface Stream {
  channel: string;
  topic: Topic;
}

export interface Progress extends Pace {
  /** The id of the last event that needs no more telling. */
  toldUpTo: number;
}

export function readProgress(db: Db, stream: Stream): Progress {
  const sql = `SELECT told_up_to AS toldUpTo, quiet_until AS quietUntil, run FROM notification_streams
    WHERE channel = :channel AND topic = :topic`;
  return db.get(sql, stream) ?? { toldUpTo: lastEventId(db), quietUntil: 0, run: 0 };
}

/** A new channel is not told of what happened before it. */
export function beginStream(db: Db, stream: Stream, eventId: number): void {
  db.run('INSERT OR IGNORE INTO notification_streams VALUES (:channel, :topic, :id - 1, 0, 0)', {
    ...stream,
    id: eventId,
  });
}

export function storePace(db: Db, stream: Stream, pace: Pace): void {
  const sql = `UPDATE notification_streams SET quiet_until = :quietUntil, run = :run
    WHERE channel = :channel AND topic = :topic`;
  db.run(sql, { ...stream, ...pace });
}

export function markTold(db: Db, stream: Stream, eventId: number): void {
  const sql = `UPDATE notification_streams SET told_up_to = max(told_up_to, :id)
    WHERE channel = :channel AND topic = :topic`;
  db.run(sql, { ...stream, id: eventId });
}

/** The lost site may have told of all that a backup holds, and may have signed any of its devices out. */
export function startAfresh(db: Db): void {
  db.run('UPDATE notification_streams SET told_up_to = ?', lastEventId(db));
  db.run('UPDATE push_devices SET session_id = NULL');
}
