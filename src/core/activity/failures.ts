import type { Db } from '../../base/db/db.js';
import type { ActivityEvent } from './event.js';
import { recordEvent } from './record.js';
import { selectEvents } from './store.js';

/** Something that will not come right without the owner. Its words may be sent in a notification, unencrypted. */
export interface Failure {
  /** "The backup failed." */
  headline: string;
  /** Why, and what to do. */
  detail: string;
  /** The admin page where the owner can see to it. */
  route: string;
  noteId?: number | null;
}

const subjectOf = (name: string): string => `failure ${name}`;

/** `name` is that of the thing that fails, such as `backup` or `copy 12`. */
export function standingFailure(db: Db, name: string): ActivityEvent | undefined {
  return selectEvents(db, 'WHERE subject = :subject AND NOT is_mended', { subject: subjectOf(name) })[0];
}

/** However often a thing fails, it has one line, and is news again only once it has worked. Call it inside a write. */
export function reportFailure(db: Db, name: string, failure: Failure): void {
  const standing = standingFailure(db, name);
  if (standing) {
    db.run('UPDATE activity SET headline = ?, detail = ? WHERE id = ?', failure.headline, failure.detail, standing.id);
    return;
  }
  db.run('DELETE FROM activity WHERE subject = ?', subjectOf(name));
  recordEvent(db, { ...failure, kind: 'failure', subject: subjectOf(name) });
}

/** Its line stays, for an owner who was notified of it, and says that it is over. Call it inside a write. */
export function endFailure(db: Db, name: string): void {
  const sql = 'UPDATE activity SET is_mended = 1, read_at = coalesce(read_at, 0) WHERE subject = ? AND NOT is_mended';
  db.run(sql, subjectOf(name));
}

/** For a state that is looked at again and again: it writes only when that has changed. */
export async function keepFailure(db: Db, name: string, failure: Failure | undefined): Promise<void> {
  if (standingFailure(db, name)?.detail === failure?.detail) return;
  await db.write(() => (failure ? reportFailure(db, name, failure) : endFailure(db, name)));
}
