import type { Context } from '../../../base/context.js';
import type { Note } from '../../../core/notes/note.js';
import { permalinkUrl } from '../../../core/notes/permalinks.js';
import { findNote } from '../../../core/notes/store.js';
import { isReachable } from '../../../core/notes/visibility.js';
import { findByRemoteId, recordResponse } from '../../../core/responses/from-accounts.js';
import { asResponse, messagesAwaiting, removeMessagesWhere } from '../../../core/responses/private-messages.js';
import { noteIdAbove } from '../stored/accounts.js';
import { type Document, idOf, idsOf, listOf, typeOf } from '../vocabulary.js';
import { findOwnNote } from './arrival.js';

export interface Place {
  note: Note;
  isQuote: boolean;
}

/** The note that has this id, or under which the reply with this id stands. */
function noteAbove(context: Context, parent: string): Note | undefined {
  const above = noteIdAbove(context.db, parent);
  const note = above ? findNote(context.db, above) : findOwnNote(context, parent);
  return isReachable(note) ? note : undefined;
}

/** Servers have several words for a quote. */
export function quotedIds(post: Document): string[] {
  const links = listOf(post.tag).filter((tag) => typeOf(tag) === 'Link');
  return [post.quote, post.quoteUrl, post.quoteUri, post._misskey_quote, ...links.slice(0, 4)]
    .map(idOf)
    .filter(Boolean);
}

function quotedNote(context: Context, post: Document): Note | undefined {
  return quotedIds(post)
    .map((id) => findOwnNote(context, id))
    .find(Boolean);
}

/**
 * The note that a post answers, itself or further down its thread, or quotes. One that is here already keeps its
 * place when the way there is lost: its parent may be deleted, or the note be hidden or have a new id.
 */
export function placeOf(context: Context, account: string, post: Document): Place | undefined {
  const { db } = context;
  const parents = idsOf(post.inReplyTo).slice(0, 4);
  const answered = parents.map((parent) => noteAbove(context, parent)).find(Boolean);
  const [known] = answered ? [] : findByRemoteId(db, account, idOf(post));
  const note = answered ?? (known ? findNote(db, known.noteId) : quotedNote(context, post));
  return note && { note, isQuote: !answered && known?.type !== 'reply' };
}

/** Moves the public replies that came before this parent to its note, and theirs in turn. Call it inside a write. */
export function placeRepliesTo(context: Context, parent: string): void {
  const { db, urls } = context;
  for (const message of messagesAwaiting(db, parent)) {
    const reply = asResponse(message);
    const note = noteAbove(context, parent);
    if (!note || recordResponse(db, note.id, { ...reply, target: permalinkUrl(urls, note) }).state === 'failed') return;
    removeMessagesWhere(db, 'id = :id', { id: message.id });
    placeRepliesTo(context, reply.remoteId ?? '');
  }
}
