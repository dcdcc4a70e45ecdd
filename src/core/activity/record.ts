import type { Db } from '../../base/db/db.js';
import { DAY_MS } from '../../base/quantities.js';
import { type EventKind, FOLDS, type NewEvent } from './event.js';
import { SHOWN } from './store.js';

/** The oldest go. What they told of stays where it is kept. */
export const MAX_EVENTS = 100_000;
/** What is withdrawn and comes back within this time is no news. The trigger that remembers it has the same span. */
const REMEMBERED_MS = 7 * DAY_MS;

/** Runs inside the write that records an event which is news, and so can queue a job with it. */
export type Watcher = (event: { id: number; kind: EventKind }) => void;

const watchers = new WeakMap<Db, Watcher[]>();

export function watchActivity(db: Db, watcher: Watcher): void {
  watchers.set(db, [...(watchers.get(db) ?? []), watcher]);
}

interface Place {
  id: number | null;
  happenedAt: number;
  readAt: number | null;
  repeatOf: number | null;
}

/** Behind the event that shows the same subject, or where its own stood before it was withdrawn. */
function earlierPlace(db: Db, subject: string): Place | undefined {
  const times = 'happened_at AS happenedAt, read_at AS readAt';
  return (
    db.get(`SELECT NULL AS id, ${times}, id AS repeatOf FROM activity WHERE subject = ? AND ${SHOWN}`, subject) ??
    db.get(`DELETE FROM withdrawn_activity WHERE subject = ? RETURNING id, ${times}, NULL AS repeatOf`, subject)
  );
}

function insert(db: Db, event: NewEvent, place: Place): number {
  const { kind, subject, noteId = null, responseId = null, messageId = null, account = null } = event;
  const { headline = '', detail = '', route = '' } = event;
  const fold = FOLDS[kind] ? `${FOLDS[kind]}-${noteId}` : null;
  const { lastInsertRowid } = db.run(
    `INSERT INTO activity (id, kind, subject, happened_at, read_at, fold, note_id, response_id, message_id, account,
       headline, detail, route, repeat_of)
     VALUES (:id, :kind, :subject, :happenedAt, :readAt, :fold, :noteId, :responseId, :messageId, :account,
       :headline, :detail, :route, :repeatOf)`,
    { ...place, kind, subject, fold, noteId, responseId, messageId, account, headline, detail, route },
  );
  return Number(lastInsertRowid);
}

/** Call it inside the write that makes the event happen. An import does not call it. */
export function recordEvent(db: Db, event: NewEvent): void {
  const now = Date.now();
  db.run('DELETE FROM withdrawn_activity WHERE happened_at < ?', now - REMEMBERED_MS);
  const earlier = earlierPlace(db, event.subject);
  const id = insert(db, event, earlier ?? { id: null, happenedAt: now, readAt: null, repeatOf: null });
  for (const table of ['activity', 'withdrawn_activity']) db.run(`DELETE FROM ${table} WHERE id <= ?`, id - MAX_EVENTS);
  if (!earlier) for (const tell of watchers.get(db) ?? []) tell({ id, kind: event.kind });
}

/** Makes it news when a subject that was withdrawn comes back. Call it inside a write. */
export function forgetWithdrawn(db: Db, subject: string): void {
  db.run('DELETE FROM withdrawn_activity WHERE subject = ?', subject);
}
