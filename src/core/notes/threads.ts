import type { Db } from '../../base/db/db.js';
import { isWebUrl, percentDecode } from '../../base/http/urls.js';
import { SITE } from './links.js';
import type { Note, ShownNote } from './note.js';
import { urlOf, valuesOf } from './properties.js';
import { selectShown } from './store.js';
import { LISTED } from './visibility.js';

const REPLY_TO_OWN_NOTE = new RegExp(
  `<a class="u-in-reply-to" href="${SITE}((?:/notes)?/[^/?#"]+)(?=[?#"]|/[?#"])`,
  'g',
);

/** The form in which the address or id of a response is looked up. */
export function addressKey(address: string): string {
  return (isWebUrl(address) ? new URL(address).href : address).replace(/(?<!\/)\/+$/, '');
}

/** A comment's id is the fragment of its address. That finds it under any slug and `BASE_URL`. */
export function addressKeys(address: string): string[] {
  return [addressKey(address), /#(comment-.+)/.exec(address)?.[1] ?? ''].filter(Boolean);
}

function storeReplyAddresses(db: Db, before: Note | undefined, { id, properties }: Note): void {
  const keys = valuesOf(properties, 'in-reply-to').map(urlOf).flatMap(addressKeys);
  if (before) {
    const sql = 'DELETE FROM reply_addresses WHERE note_id = ? AND address NOT IN (SELECT value FROM json_each(?))';
    db.run(sql, id, JSON.stringify(keys));
  }
  for (const key of keys) db.run('INSERT OR IGNORE INTO reply_addresses (note_id, address) VALUES (?, ?)', id, key);
}

/** The ids of the notes, in any state, that reply to one of these addresses. */
export function notesReplyingTo(db: Db, addresses: string[]): number[] {
  const sql = 'SELECT note_id AS id FROM reply_addresses WHERE address IN (SELECT value FROM json_each(?))';
  return db.all<{ id: number }>(sql, JSON.stringify(addresses.map(addressKey))).map(({ id }) => id);
}

/** Records what a note replies to: which of the site's own notes, and any address that may be a response's. */
export function threadNote(db: Db, before: Note | undefined, after: Note): void {
  storeReplyAddresses(db, before, after);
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

/** The other way round: the site's own notes, in any state, that a note replies to. */
export function continuedNoteIds(db: Db, id: number): number[] {
  const sql = `SELECT coalesce(
      (SELECT id FROM notes WHERE slug = substr(parent_path, 8) AND parent_path = '/notes/' || slug),
      (SELECT id FROM notes WHERE slug = substr(parent_path, 2) AND post_type = 'page'),
      (SELECT note_id FROM redirects WHERE path = parent_path)) AS id
    FROM note_threads WHERE note_id = ?`;
  return db.all<{ id: number | null }>(sql, id).flatMap((parent) => parent.id ?? []);
}
