import type { Db } from '../../base/db/db.js';
import type { Outcome } from '../../base/jobs/job.js';
import { endFailure, reportFailure } from '../activity/failures.js';

export const SENT_ROUTE = '/admin/answer/sent';

/** What the owner has sent to one account alone. It is no note, and no route serves it. */
export interface PrivateAnswer {
  /** The end of its object's id. */
  id: string;
  account: string;
  handle: string;
  inbox: string;
  /** The id of the post that it answers. */
  parent: string;
  writtenAt: number;
  deliveredAt: number | null;
  /** Why the last delivery gave up. */
  problem: string;
  warning: string;
  /** As it is sent. */
  html: string;
}

/** `clauses` is the SQL from `WHERE` on. */
function selectAnswers(db: Db, clauses: string, ...parameters: (string | number)[]): PrivateAnswer[] {
  const sql = `SELECT id, account, handle, inbox, parent, written_at AS writtenAt, delivered_at AS deliveredAt,
    problem, warning, html FROM private_answers ${clauses}`;
  return db.all(sql, ...parameters);
}

export function findPrivateAnswer(db: Db, id: string): PrivateAnswer | undefined {
  return selectAnswers(db, 'WHERE id = ?', id)[0];
}

export function findAnswerByForm(db: Db, formKey: string): PrivateAnswer | undefined {
  return selectAnswers(db, 'WHERE form_key = ?', formKey)[0];
}

/** The oldest first. */
export function privateAnswersTo(db: Db, account: string): PrivateAnswer[] {
  return selectAnswers(db, 'WHERE account = ? ORDER BY written_at', account);
}

/** The newest first. */
export function listPrivateAnswers(db: Db, limit: number, offset: number): PrivateAnswer[] {
  return selectAnswers(db, 'ORDER BY written_at DESC LIMIT ? OFFSET ?', limit, offset);
}

export function countPrivateAnswers(db: Db): number {
  return db.get<{ count: number }>('SELECT count(*) AS count FROM private_answers')?.count ?? 0;
}

export function storePrivateAnswer(
  db: Db,
  answer: Omit<PrivateAnswer, 'deliveredAt' | 'problem'>,
  formKey: string,
): void {
  db.run(
    `INSERT INTO private_answers (id, form_key, account, handle, inbox, parent, written_at, warning, html)
     VALUES (:id, :formKey, :account, :handle, :inbox, :parent, :writtenAt, :warning, :html)`,
    { ...answer, formKey },
  );
}

/** Keeps how a delivery ended, for longer than its job is kept. Call it inside a write. */
export function settleDelivery(db: Db, id: string, { state, result }: Outcome): void {
  const [deliveredAt, problem] = state === 'done' ? [Date.now(), ''] : [null, result];
  const sql = 'UPDATE private_answers SET delivered_at = ?, problem = ? WHERE id = ? AND delivered_at IS NULL';
  const isLost = db.run(sql, deliveredAt, problem, id).changes > 0 && deliveredAt === null;
  // A notification may carry this, so it names nobody, not even their server.
  const failure = { headline: 'A private answer was not delivered.', detail: '', route: SENT_ROUTE };
  if (isLost) reportFailure(db, `answer ${id}`, failure);
  else endFailure(db, `answer ${id}`);
}

export function removePrivateAnswer(db: Db, id: string): void {
  db.run('DELETE FROM private_answers WHERE id = ?', id);
  endFailure(db, `answer ${id}`);
}
