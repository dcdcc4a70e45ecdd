import type { Context } from '../../base/context.js';
import type { Db } from '../../base/db/db.js';
import { enqueue } from '../../base/jobs/store.js';
import type { Note } from '../../core/notes/note.js';
import { isListed } from '../../core/notes/visibility.js';
import type { Change } from '../../core/notes/writing/announcements.js';
import { namedTargets } from './targets.js';

declare module '../../base/jobs/job.js' {
  interface Payloads {
    /** Makes, edits or deletes a copy: whatever its note asks for when the job runs. `account` is a uid. */
    'copy-note': { copy: number; account: string; note: number | null };
    'read-responses': { account: string };
  }
}

export function queueCopy(db: Db, payload: { copy: number; account: string; note: number | null }): void {
  enqueue(db, { kind: 'copy-note', key: String(payload.copy), peer: payload.account, payload });
}

/** Records the owner's choice of the uids that are connected. Gives the copies that this adds. */
function addCopies(db: Db, note: Note, uids: string[]): { copy: number; account: string }[] {
  const sql = `INSERT OR IGNORE INTO copies (note_id, account) SELECT ?, uid FROM accounts WHERE uid = ?
    RETURNING id AS copy, account`;
  return uids.flatMap((uid) => db.all(sql, note.id, uid));
}

/** Naming an account is a choice only at the moment when the owner does it, and never in an import. */
export function queueCopies({ db }: Context, { before, after, imported }: Change): void {
  const [earlier = [], named = []] = [before, after].map((note) => namedTargets(note?.properties ?? {}));
  if (earlier.length + named.length === 0) return;
  if (!imported)
    addCopies(
      db,
      after,
      named.filter((uid) => !earlier.includes(uid)),
    );
  const sql = `DELETE FROM copies WHERE note_id = ? AND post IS NULL AND attempt IS NULL
    AND account NOT IN (SELECT value FROM json_each(?))`;
  db.run(sql, after.id, JSON.stringify(named));
  if (!isListed(before) && !isListed(after)) return;
  const copies = db.all<{ copy: number; account: string }>(
    'SELECT id AS copy, account FROM copies JOIN accounts ON uid = account WHERE note_id = ?',
    after.id,
  );
  for (const copy of copies) queueCopy(db, { ...copy, note: after.id });
}

/** Call it after the owner has chosen these uids for a note. It may have named them before they were connected. */
export async function confirmChoice({ db }: Context, note: Note, uids: string[]): Promise<void> {
  const sql = 'SELECT 1 FROM accounts WHERE uid = :uid AND uid NOT IN (SELECT account FROM copies WHERE note_id = :id)';
  const missing = namedTargets(note.properties).filter(
    (uid) => uids.includes(uid) && db.get(sql, { uid, id: note.id }),
  );
  if (missing.length === 0) return;
  await db.write(() => {
    for (const copy of addCopies(db, note, missing)) if (isListed(note)) queueCopy(db, { ...copy, note: note.id });
  });
}
