import type { Db } from '../../base/db/db.js';
import type { Outcome } from '../../base/jobs/job.js';
import type { EventKind } from '../activity/event.js';
import { recordEvent } from '../activity/record.js';
import { attribute } from './authors.js';
import { ruleForAuthor } from './domains.js';
import { subjectOfPost } from './events.js';
import { BLOCKED } from './record.js';
import { domainOf, type Response } from './response.js';

export const MAX_MESSAGES = { total: 2000, perAccount: 200 };

/** A direct or followers-only message, or a public post that belongs under no note. Only the owner sees it. */
export interface Message extends Response {
  /** Absent for what 1.1.0 stored, which did not keep this. See `isPublicMessage`. */
  isPublic?: boolean;
  /** For a public reply, the id of a parent that may yet turn out to be under a note. */
  awaits?: string;
  /** A complaint about the site, from another server's moderators. */
  isReport?: boolean;
}

export interface StoredMessage extends Message {
  id: number;
  noteId: number | null;
}

/** `clauses` is the SQL from `WHERE` on. */
function selectMessages(db: Db, clauses: string, ...parameters: (string | number)[]): StoredMessage[] {
  const sql = `SELECT id, note_id AS noteId, received_at AS receivedAt, message FROM private_messages ${clauses}`;
  return db
    .all<Pick<StoredMessage, 'id' | 'noteId' | 'receivedAt'> & { message: string }>(sql, ...parameters)
    .map(({ message, ...row }) => ({ ...JSON.parse(message), ...row }));
}

export function findMessage(db: Db, account: string, remoteId: string): StoredMessage | undefined {
  return selectMessages(db, 'WHERE remote_id = ? AND account = ?', remoteId, account)[0];
}

export function findMessageById(db: Db, id: number): StoredMessage | undefined {
  return selectMessages(db, 'WHERE id = ?', id)[0];
}

/** By its id at its server, or by its page. */
export function findMessageAt(db: Db, url: string): StoredMessage | undefined {
  return selectMessages(db, "WHERE ? IN (remote_id, message ->> 'url')", url)[0];
}

/** The oldest first. */
export function messagesFrom(db: Db, account: string): StoredMessage[] {
  return selectMessages(db, 'WHERE account = ? ORDER BY id', account);
}

/** Without what only a message has. */
export function asResponse({ id, noteId, awaits, isPublic, ...response }: StoredMessage): Response {
  return response;
}

/** Whether its author wrote it for everyone. What is not known to be public is private. */
export function isPublicMessage({ isPublic, awaits }: Message): boolean {
  return isPublic ?? awaits !== undefined;
}

/** Those that may be public, though nothing here says so. What is about a note would have been a response if it were. */
export function unsortedMessages(db: Db, limit: number): StoredMessage[] {
  const clauses = `WHERE note_id IS NULL AND coalesce(message ->> 'isPublic', message ->> 'awaits', message ->> 'isReport') IS NULL
    ORDER BY id DESC LIMIT ?`;
  return selectMessages(db, clauses, limit);
}

export function setPublic(db: Db, message: StoredMessage, isPublic: boolean): void {
  const sql = "UPDATE private_messages SET message = json_set(message, '$.isPublic', json(?)) WHERE id = ?";
  db.run(sql, String(isPublic), message.id);
  db.run('UPDATE activity SET kind = ? WHERE message_id = ?', kindOfMessage({ ...message, isPublic }), message.id);
}

export function isPrivateAt(db: Db, url: string): boolean {
  const message = findMessageAt(db, url);
  return message !== undefined && !isPublicMessage(message);
}

export function messagesAwaiting(db: Db, parent: string): StoredMessage[] {
  return selectMessages(db, "WHERE json_valid(message) AND message ->> 'awaits' = ?", parent);
}

/** The newest first. */
export function listMessages(db: Db, limit: number, offset = 0): StoredMessage[] {
  return selectMessages(db, 'ORDER BY id DESC LIMIT ? OFFSET ?', limit, offset);
}

export function countMessages(db: Db, account?: string): number {
  const sql = 'SELECT count(*) AS count FROM private_messages WHERE :account IS NULL OR account = :account';
  return db.get<{ count: number }>(sql, { account: account ?? null })?.count ?? 0;
}

export function countReports(db: Db): number {
  const sql = "SELECT count(*) AS count FROM private_messages WHERE message ->> 'isReport'";
  return db.get<{ count: number }>(sql)?.count ?? 0;
}

function storeMessage(db: Db, noteId: number | null, message: Message): void {
  const { account = '', remoteId = '', receivedAt } = message;
  db.run(
    `INSERT INTO private_messages (remote_id, note_id, account, domain, received_at, message)
     VALUES (:remoteId, :noteId, :account, :domain, :receivedAt, :message)
     ON CONFLICT DO UPDATE SET message = :message WHERE account = :account`,
    { remoteId, noteId, account, domain: domainOf(message.url), receivedAt, message: JSON.stringify(message) },
  );
}

export function kindOfMessage(message: Message): EventKind {
  if (message.isReport) return 'report';
  return isPublicMessage(message) ? 'mention' : 'message';
}

/** Stores a `cleanResponse` that is for the owner alone, or updates it. Call it inside a write. */
export function recordMessage(db: Db, noteId: number | null, found: Message): Outcome {
  const { response: message, person } = attribute(db, found);
  const { account = '', remoteId = '' } = message;
  if (ruleForAuthor(db, person, message.url) === 'blocked') return BLOCKED;
  const isFull = countMessages(db) >= MAX_MESSAGES.total || countMessages(db, account) >= MAX_MESSAGES.perAccount;
  const isNew = !findMessage(db, account, remoteId);
  if (isFull && isNew) return { state: 'failed', result: 'Too many private messages.' };
  storeMessage(db, noteId, message);
  const messageId = isNew && findMessage(db, account, remoteId)?.id;
  if (messageId) recordEvent(db, { kind: kindOfMessage(message), subject: subjectOfPost(remoteId), messageId });
  return { state: 'done', result: 'A private message, for the owner alone.' };
}

/** `condition` is SQL. */
export function removeMessagesWhere(db: Db, condition: string, parameters: object): void {
  db.run(`DELETE FROM private_messages WHERE ${condition}`, parameters);
}
