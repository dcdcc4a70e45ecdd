import type { Db } from '../../../base/db/db.js';
import { wayBackOf } from '../../../core/answers/answering.js';
import type { Note } from '../../../core/notes/note.js';
import { isListed } from '../../../core/notes/visibility.js';
import { livePosts } from '../stored/posts.js';

/** Whether the note answers words at this address that came by another way, and so is no reply to them here. */
export function goesAnotherWay(db: Db, note: Pick<Note, 'id'>, address?: string): boolean {
  const back = wayBackOf(db, note.id);
  return back !== undefined && back.way !== 'activitypub' && (!address || new URL(address).href === back.address);
}

/** Followers would get such an answer without the words that it answers, so only a public one is sent to them. */
export function staysOffFediverse(db: Db, note: Pick<Note, 'id' | 'state'>): boolean {
  return !isListed(note) && goesAnotherWay(db, note) && livePosts(db, note.id).length === 0;
}
