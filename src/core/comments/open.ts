import type { Db } from '../../base/db/db.js';
import { notesAbove } from '../conversations/ancestors.js';
import type { ShownNote } from '../notes/note.js';
import { isReachable } from '../notes/visibility.js';
import { type CommentsChoice, commentsChoice } from './choice.js';

function storedChoice(db: Db, { id }: ShownNote): CommentsChoice {
  const row = db.get<{ json: string | null }>("SELECT properties -> 'comments' AS json FROM notes WHERE id = ?", id);
  return row?.json ? commentsChoice({ comments: JSON.parse(row.json) }) : '';
}

/** Where the site has a form. A note that says nothing follows those above it, so a whole conversation closes at once. */
export function isOpenToComments(db: Db, note: ShownNote): boolean {
  if (!isReachable(note)) return false;
  const choice = [note, ...notesAbove(db, note)].map((each) => storedChoice(db, each)).find(Boolean);
  return choice ? choice === 'open' : note.postType !== 'page';
}
