import type { Db } from '../../db/db.js';
import type { ShownNote } from '../../notes/note.js';
import { selectShown } from '../../notes/store.js';
import type { NoteState } from '../../notes/visibility.js';

export function countByState(db: Db): { state: NoteState; count: number }[] {
  return db.all('SELECT state, count(*) AS count FROM notes GROUP BY state');
}

/** Notes in any state whose source holds `text`, newest first. It reads every note. */
export function notesHolding(db: Db, text: string, limit: number): ShownNote[] {
  return selectShown(db, 'FROM notes WHERE instr(properties, :text) ORDER BY id DESC LIMIT :limit', { text, limit });
}
