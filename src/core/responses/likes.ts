import type { Db } from '../../base/db/db.js';
import type { ShownNote } from '../notes/note.js';
import { selectShown } from '../notes/store.js';
import { isReachable } from '../notes/visibility.js';
import { isComment, isReaction, type StoredResponse } from './response.js';

/** A comment has no page of its own, and nobody to tell. */
export function canBeLiked(response: StoredResponse): boolean {
  return !isReaction(response) && !isComment(response) && response.via !== 'import' && response.status !== 'rejected';
}

/** The owner's notes that like it, wherever they were written. */
export function likesOf(db: Db, { url, remoteId }: StoredResponse): ShownNote[] {
  const clauses = `FROM notes INDEXED BY notes_by_liked
    WHERE post_type = 'like' AND properties ->> '$."like-of"[0]' IN (:url, :remoteId)`;
  return selectShown(db, clauses, { url, remoteId }).filter(isReachable);
}
