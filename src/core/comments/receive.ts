import type { Context } from '../../base/context.js';
import type { Db } from '../../base/db/db.js';
import type { ShownNote } from '../notes/note.js';
import { permalinkUrl } from '../notes/permalinks.js';
import { commentUrl, newCommentId } from '../responses/comment-address.js';
import { addResponse, isQueueFull } from '../responses/record.js';
import type { Response, StoredResponse } from '../responses/response.js';
import { countSent, hasSentTooMany, senderOf } from './senders.js';
import { readComment, type TypedComment } from './typed.js';

export interface Arrival {
  note: ShownNote;
  /** The response under that note which it answers. */
  parent?: StoredResponse;
  typed: TypedComment;
  ip: string;
}

export type Receipt = 'waits' | 'commentTooMany' | 'commentQueueFull';

function asResponse({ urls }: Context, { note, parent, typed }: Arrival): Response {
  const remoteId = newCommentId();
  const url = commentUrl(urls, note, remoteId);
  return {
    ...readComment(typed),
    via: 'comment',
    remoteId,
    url,
    source: url,
    target: permalinkUrl(urls, note),
    inReplyTo: parent ? parent.remoteId || parent.url : '',
    receivedAt: Date.now(),
  };
}

/** A rejected one counts too, so that sending it again does not bring it back. */
function isHere(db: Db, noteId: number, comment: Response): boolean {
  const sql = `SELECT 1 FROM mentions WHERE note_id = :noteId AND via = 'comment' AND in_reply_to = :inReplyTo
    AND author_name = :authorName AND author_url = :authorUrl AND html = :html`;
  return db.get(sql, { ...comment, noteId }) !== undefined;
}

/** Puts a comment that has no mistake in it into the queue. Nobody vouches for its author, so it always waits. */
export async function receiveComment(context: Context, arrival: Arrival): Promise<Receipt> {
  const { db } = context;
  const noteId = arrival.note.id;
  const comment = asResponse(context, arrival);
  const sender = senderOf(db, arrival.ip);
  const withoutStoring = (): Receipt | undefined => {
    if (isHere(db, noteId, comment)) return 'waits';
    if (hasSentTooMany(db, sender)) return 'commentTooMany';
    return isQueueFull(db, noteId, comment) ? 'commentQueueFull' : undefined;
  };
  const store = (): Receipt => {
    addResponse(db, noteId, comment, false);
    countSent(db, sender);
    return 'waits';
  };
  // Asked first so that a flood never takes the lock, and again under it so that the limits hold across workers.
  return withoutStoring() ?? db.write(() => withoutStoring() ?? store());
}
