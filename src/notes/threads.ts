import { unescape as percentDecode } from 'node:querystring';
import type { Db } from '../db/db.js';
import { SITE } from './links.js';
import type { Note, ShownNote } from './note.js';
import { selectShown } from './store.js';
import { LISTED } from './visibility.js';

const REPLY_TO_OWN_NOTE = new RegExp(`<a class="u-in-reply-to" href="${SITE}(/notes/[^/?#"]+)`, 'g');

/** Records which of the site's own notes a note replies to. */
export function threadNote(db: Db, before: Note | undefined, after: Note): void {
  if (before) db.run('DELETE FROM note_threads WHERE note_id = ?', before.id);
  for (const [, path = ''] of after.html.matchAll(REPLY_TO_OWN_NOTE)) {
    const sql = 'INSERT OR IGNORE INTO note_threads (note_id, parent_path) VALUES (?, ?)';
    db.run(sql, after.id, percentDecode(path).normalize('NFC'));
  }
}

/** The owner's public replies to a note, under its present or a former slug. The newest first. */
export function ownReplies(db: Db, id: number, limit: number): ShownNote[] {
  return selectShown(
    db,
    // The + keeps SQLite from walking all public notes in date order.
    `FROM notes WHERE +${LISTED} AND id <> :id AND id IN (
       SELECT note_id FROM note_threads WHERE parent_path IN (
         SELECT '/notes/' || slug FROM notes WHERE id = :id UNION ALL SELECT path FROM redirects WHERE note_id = :id))
     ORDER BY published_at DESC LIMIT :limit`,
    { id, limit },
  );
}
