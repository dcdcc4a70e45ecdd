import type { Db } from '../../base/db/db.js';
import { percentDecode } from '../../base/http/urls.js';
import { SITE } from './links.js';
import type { Note, ShownNote } from './note.js';
import { selectShown } from './store.js';
import { LISTED } from './visibility.js';

const REPLY_TO_OWN_NOTE = new RegExp(
  `<a class="u-in-reply-to" href="${SITE}((?:/notes)?/[^/?#"]+)(?=[?#"]|/[?#"])`,
  'g',
);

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
  // Nearly every note has none, and this form of the question makes no temporary table to find that out.
  const replies = db.all<{ id: number }>(
    `SELECT note_id AS id FROM note_threads WHERE parent_path = (SELECT '/notes/' || slug FROM notes WHERE id = :id)
     UNION ALL SELECT note_id FROM note_threads WHERE parent_path = (SELECT '/' || slug FROM notes WHERE id = :id AND post_type = 'page')
     UNION ALL SELECT note_threads.note_id FROM redirects CROSS JOIN note_threads ON parent_path = path WHERE redirects.note_id = :id`,
    { id },
  );
  if (replies.length === 0) return [];
  const ids = JSON.stringify(replies.map((reply) => reply.id));
  // The + keeps SQLite from walking all public notes in date order.
  const clauses = `FROM notes WHERE +${LISTED} AND id <> :id AND id IN (SELECT value FROM json_each(:ids))
    ORDER BY published_at DESC LIMIT :limit`;
  return selectShown(db, clauses, { id, ids, limit });
}
