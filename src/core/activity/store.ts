import type { Db } from '../../base/db/db.js';
import type { ActivityEvent } from './event.js';

/** SQL for the events that the owner is shown. The table's partial indexes repeat it. */
export const SHOWN = 'is_rejected = 0 AND repeat_of IS NULL';

const COLUMNS = `id, kind, subject, happened_at AS happenedAt, read_at AS readAt, fold, note_id AS noteId,
  response_id AS responseId, message_id AS messageId, account, headline, detail, route, is_mended AS isMended`;

/** `clauses` is the SQL from `WHERE` on. */
export function selectEvents(db: Db, clauses: string, parameters: object): ActivityEvent[] {
  return db.all(`SELECT ${COLUMNS} FROM activity ${clauses}`, parameters);
}

export function eventOfResponse(db: Db, id: number): ActivityEvent | undefined {
  return selectEvents(db, 'WHERE response_id = :id', { id })[0];
}

export function eventOfMessage(db: Db, id: number): ActivityEvent | undefined {
  return selectEvents(db, 'WHERE message_id = :id', { id })[0];
}

/** No later event has an id as low as this. */
export function lastEventId(db: Db): number {
  return db.get<{ seq: number }>("SELECT seq FROM sqlite_sequence WHERE name = 'activity'")?.seq ?? 0;
}
