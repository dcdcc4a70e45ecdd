import type { Db } from '../../base/db/db.js';
import type { Outcome } from '../../base/jobs/job.js';
import { ruleForAuthor } from './accounts.js';
import { BLOCKED } from './record.js';
import { domainOf, type Response } from './response.js';

export const MAX_MESSAGES = { total: 2000, perAccount: 200 };

/** A direct or followers-only message. Only the owner sees it. */
export interface PrivateMessage extends Response {
  id: number;
  noteId: number | null;
}

export function countMessages(db: Db, account?: string): number {
  const sql = 'SELECT count(*) AS count FROM private_messages WHERE :account IS NULL OR account = :account';
  return db.get<{ count: number }>(sql, { account: account ?? null })?.count ?? 0;
}

export function hasMessage(db: Db, account: string, remoteId: string): boolean {
  return db.get('SELECT 1 FROM private_messages WHERE remote_id = ? AND account = ?', remoteId, account) !== undefined;
}

/** Stores a `cleanResponse` that is not public, or updates it. Call it inside a write. */
export function recordMessage(db: Db, noteId: number | null, response: Response): Outcome {
  const { account = '', remoteId = '', receivedAt } = response;
  if (ruleForAuthor(db, response) === 'blocked') return BLOCKED;
  const isFull = countMessages(db) >= MAX_MESSAGES.total || countMessages(db, account) >= MAX_MESSAGES.perAccount;
  if (isFull && !hasMessage(db, account, remoteId)) return { state: 'failed', result: 'Too many private messages.' };
  db.run(
    `INSERT INTO private_messages (remote_id, note_id, account, domain, received_at, message)
     VALUES (:remoteId, :noteId, :account, :domain, :receivedAt, :message)
     ON CONFLICT DO UPDATE SET message = :message WHERE account = :account`,
    { remoteId, noteId, account, domain: domainOf(response.url), receivedAt, message: JSON.stringify(response) },
  );
  return { state: 'done', result: 'A private message, for the owner alone.' };
}

/** The newest first. */
export function listMessages(db: Db, limit: number, offset = 0): PrivateMessage[] {
  const sql = `SELECT id, note_id AS noteId, received_at AS receivedAt, message FROM private_messages
    ORDER BY id DESC LIMIT ? OFFSET ?`;
  return db
    .all<Pick<PrivateMessage, 'id' | 'noteId' | 'receivedAt'> & { message: string }>(sql, limit, offset)
    .map(({ message, ...row }) => ({ ...JSON.parse(message), ...row }));
}

/** `condition` is SQL. */
export function removeMessagesWhere(db: Db, condition: string, parameters: object): void {
  db.run(`DELETE FROM private_messages WHERE ${condition}`, parameters);
}
