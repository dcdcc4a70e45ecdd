import type { Db } from '../../base/db/db.js';
import type { ShownNote } from '../notes/note.js';
import { selectShown } from '../notes/store.js';
import { isReachable } from '../notes/visibility.js';
import { kindOfMessage, type StoredMessage } from './private-messages.js';
import { isComment, isReaction, type StoredResponse } from './response.js';

/** A comment has no page of its own, and nobody to tell. A like would put a private message's address on the site. */
export function canBeLiked(said: StoredResponse | StoredMessage): boolean {
  if (!('status' in said)) return kindOfMessage(said) === 'mention';
  return !isReaction(said) && !isComment(said) && said.via !== 'import' && said.status !== 'rejected';
}

/** The owner's notes that like it, wherever they were written. */
export function likesOf(db: Db, { url, remoteId }: StoredResponse | StoredMessage): ShownNote[] {
  const clauses = `FROM notes INDEXED BY notes_by_liked
    WHERE post_type = 'like' AND properties ->> '$."like-of"[0]' IN (:url, :remoteId)`;
  return selectShown(db, clauses, { url, remoteId }).filter(isReachable);
}
