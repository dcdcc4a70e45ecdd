import type { Db } from '../../base/db/db.js';
import { endCopyFailure } from './failures.js';
import type { Attempt, Placed } from './service/service.js';

/** What a copy was made from, to tell whether its note has changed since. */
export interface Basis {
  fingerprint: string;
  /** The post that it replies to, likes or reposts on that service: as the note names it, and by its author. */
  subject?: { url: string; handle?: string };
}

export type Post = Placed & Basis & { placedAt: number };

/** The owner's choice of one account for one note, and what has come of it. */
export interface Copy {
  id: number;
  /** Null once the note has been removed for good. */
  noteId: number | null;
  account: string;
  /** It was not ticked: its note answers a response that came by this account. */
  isAnswer: boolean;
  attempt: (Attempt & Basis) | null;
  post: Post | null;
  /** The remote ids of the responses that it has brought home. */
  responses: string[];
  /** When to look for responses next. */
  readAt: number | null;
}

type Parsed = 'attempt' | 'post' | 'responses';

/** `clauses` is the SQL from `WHERE` on. */
export function selectCopies(db: Db, clauses: string, parameters: object): Copy[] {
  const sql = `SELECT id, note_id AS noteId, account, is_answer AS isAnswer, read_at AS readAt, attempt, post, responses
    FROM copies ${clauses}`;
  return db.all<Omit<Copy, Parsed> & Record<Parsed, string | null>>(sql, parameters).map((row) => ({
    ...row,
    isAnswer: Boolean(row.isAnswer),
    attempt: JSON.parse(row.attempt ?? 'null'),
    post: JSON.parse(row.post ?? 'null'),
    responses: JSON.parse(row.responses ?? '[]'),
  }));
}

export function findCopy(db: Db, id: number): Copy | undefined {
  return selectCopies(db, 'WHERE id = :id', { id })[0];
}

export function copiesOf(db: Db, noteId: number): Copy[] {
  return selectCopies(db, 'WHERE note_id = :noteId', { noteId });
}

/** Whether a post is the copy of any note. It goes by the page, because snac's ids change. */
export function isCopy(db: Db, url: string): boolean {
  return url !== '' && db.get("SELECT 1 FROM copies WHERE post ->> 'url' = ?", url) !== undefined;
}

export function changeCopy(db: Db, id: number, changes: Partial<Pick<Copy, Parsed | 'readAt'>>): void {
  const copy = findCopy(db, id);
  if (!copy) return;
  const { attempt, post, responses, readAt } = { ...copy, ...changes };
  const json = (value: object | null): string | null => value && JSON.stringify(value);
  const sql = 'UPDATE copies SET attempt = ?, post = ?, responses = ?, read_at = ? WHERE id = ?';
  db.run(sql, json(attempt), json(post), json(responses), readAt, id);
}

export function removeCopy(db: Db, id: number): void {
  db.run('DELETE FROM copies WHERE id = ?', id);
  endCopyFailure(db, id);
}

/** How many of an account's copies could not be made, edited or deleted. */
export function countFailedCopies(db: Db, uid: string): number {
  const sql = `SELECT count(*) AS count FROM jobs WHERE kind = 'copy-note' AND state = 'failed' AND peer = ?
    AND payload ->> 'copy' IN (SELECT id FROM copies)`;
  return db.get<{ count: number }>(sql, uid)?.count ?? 0;
}
