import type { Db } from '../../base/db/db.js';
import type { ShownNote } from '../notes/note.js';
import { findShownNotes } from '../notes/store.js';
import { continuedNoteIds } from '../notes/threads.js';
import { isListed, isReachable } from '../notes/visibility.js';
import { answeredBy } from '../responses/answers.js';

/** An answer to a response shows unless it is hidden. A note that only continues another has to be public. */
function noteAbove(db: Db, note: ShownNote, isNew: (id: number) => boolean): ShownNote | undefined {
  if (!isReachable(note)) return undefined;
  const ids = answeredBy(db, note.id).map(({ noteId }) => noteId);
  if (isListed(note)) ids.push(...continuedNoteIds(db, note.id));
  return findShownNotes(db, ids.filter(isNew)).find(isReachable);
}

/** The notes in whose threads this one shows, from the nearest up. */
export function notesAbove(db: Db, note: ShownNote): ShownNote[] {
  const passed = new Map([[note.id, note]]);
  // This also comes to the notes that it adds.
  for (const each of passed.values()) {
    const above = noteAbove(db, each, (id) => !passed.has(id));
    if (above) passed.set(above.id, above);
  }
  return [...passed.values()].slice(1);
}

/** The note on whose page readers find the whole conversation. That may be this one. */
export function firstNoteOf(db: Db, note: ShownNote): ShownNote {
  return notesAbove(db, note).at(-1) ?? note;
}
