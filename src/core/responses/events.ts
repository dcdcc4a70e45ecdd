import type { Db } from '../../base/db/db.js';
import type { EventKind } from '../activity/event.js';
import { forgetWithdrawn, recordEvent } from '../activity/record.js';
import { isComment, isReaction, type Response, type ResponseStatus, type StoredResponse } from './response.js';

export function kindOf(response: Response): EventKind {
  if (isComment(response)) return 'comment';
  if (response.reaction) return 'reaction';
  return response.isQuote ? 'quote' : response.type;
}

/** A reply that comes before its parent is a message first and a response later, and one event. */
export const subjectOfPost = (remoteId: string): string => `post ${remoteId}`;

/** That of the same words, if they have come by another way: see `withoutRepeats`. */
function subjectOfTwin(db: Db, noteId: number, { type, url, remoteId, aliases = [] }: Response): string | undefined {
  const sql = `WITH names AS (SELECT value FROM json_each(:names))
    SELECT subject FROM mentions CROSS JOIN activity ON response_id = mentions.id
    WHERE mentions.note_id = :noteId AND status IN ('pending', 'approved') AND type = :type
      AND (url IN names OR remote_id IN names
        OR (aliases <> '[]' AND EXISTS (SELECT 1 FROM json_each(aliases) WHERE value IN names)))`;
  const names = JSON.stringify([url, remoteId, ...aliases].filter(Boolean));
  return db.get<{ subject: string }>(sql, { noteId, type, names })?.subject;
}

/** Most services give a like no address, so it is known by who gave it. */
function subjectOf(db: Db, noteId: number, response: Response): string {
  const { type, url, authorUrl, remoteId } = response;
  if (isReaction(response)) return `${type} ${noteId} ${authorUrl || url}`;
  return subjectOfTwin(db, noteId, response) ?? (remoteId ? subjectOfPost(remoteId) : `${type} ${noteId} ${url}`);
}

/** Call it inside the write that stores the response. What the owner wrote elsewhere is no news to them. */
export function recordArrival(db: Db, noteId: number, responseId: number, response: Response): void {
  if (response.isOwn) return;
  recordEvent(db, { kind: kindOf(response), subject: subjectOf(db, noteId, response), noteId, responseId });
}

/** An edit is news only if it makes the response another kind, or needs a new approval. */
export function recordEdit(db: Db, before: StoredResponse, after: Response, status: ResponseStatus): void {
  const waitsAgain = before.status === 'approved' && status === 'pending';
  if (status === 'rejected' || (!waitsAgain && kindOf(before) === kindOf(after))) return;
  db.run('DELETE FROM activity WHERE response_id = ?', before.id);
  if (waitsAgain) forgetWithdrawn(db, subjectOf(db, before.noteId, after));
  recordArrival(db, before.noteId, before.id, after);
}
