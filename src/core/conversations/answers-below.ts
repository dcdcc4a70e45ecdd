import type { Db } from '../../base/db/db.js';
import type { ShownNote } from '../notes/note.js';
import { findShownNotes } from '../notes/store.js';
import { ownReplies } from '../notes/threads.js';
import { isReachable } from '../notes/visibility.js';
import { type Answer, answersUnder } from '../responses/answers.js';

/** Of the notes that continue one note, the newest. */
const MAX_CONTINUING = 1000;

export interface ShownAnswer extends Pick<Answer, 'noteId' | 'responseId'> {
  note: ShownNote;
}

/** An answer to a response shows unless it is hidden. A note that only continues another has to be public. */
function directlyBelow(db: Db, noteId: number): ShownAnswer[] {
  const answers = answersUnder(db, noteId).flatMap(({ answerId, responseId }) =>
    findShownNotes(db, [answerId]).map((note) => ({ note, noteId, responseId })),
  );
  const continuing = ownReplies(db, noteId, MAX_CONTINUING).map((note) => ({ note, noteId, responseId: null }));
  return [...answers.filter(({ note }) => isReachable(note)), ...continuing];
}

/** The owner's notes that show in a note's thread, each after the one above it. A hidden one hides all below it. */
export function answersBelow(db: Db, firstId: number): ShownAnswer[] {
  const ids = new Set([firstId]);
  const found: ShownAnswer[] = [];
  // This also comes to the ids that it adds.
  for (const id of ids) {
    for (const answer of directlyBelow(db, id)) {
      if (!ids.has(answer.note.id)) found.push(answer);
      ids.add(answer.note.id);
    }
  }
  return found;
}
