import type { Context } from '../../base/context.js';
import type { Db } from '../../base/db/db.js';
import { enqueue } from '../../base/jobs/store.js';
import { newlyAnswered } from '../../core/answers/answering.js';
import type { Note } from '../../core/notes/note.js';
import { isListed, isReachable } from '../../core/notes/visibility.js';
import type { Change } from '../../core/notes/writing/announcements.js';
import { answeringAccount, isChosen } from './answers.js';
import { copiesOf, removeCopy } from './copies.js';
import { listTargets, namedTargets } from './targets.js';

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

/** An answer to a response that was read from a copy goes back from that account. */
function addAnswerCopy(context: Context, change: Change): void {
  const answered = newlyAnswered(context, change);
  const account = answered && answeringAccount(context.db, answered);
  const sql =
    'INSERT INTO copies (note_id, account, is_answer) VALUES (?, ?, 1) ON CONFLICT DO UPDATE SET is_answer = 1';
  if (account) context.db.run(sql, change.after.id, account.uid);
}

/** Naming an account is a choice only at the moment when the owner does it, and never in an import. */
export function queueCopies(context: Context, change: Change): void {
  const { db } = context;
  const { before, after, imported } = change;
  const [earlier = [], named = []] = [before, after].map((note) => namedTargets(note?.properties ?? {}));
  if (!imported)
    addCopies(
      db,
      after,
      named.filter((uid) => !earlier.includes(uid)),
    );
  addAnswerCopy(context, change);
  for (const copy of copiesOf(db, after.id)) {
    const { id, account, isAnswer, post, attempt } = copy;
    const isConnected = listTargets(db).some(({ uid }) => uid === account);
    const isAffected = [before, after].some(isAnswer ? isReachable : isListed);
    if (!post && !attempt && !isChosen(db, copy, after)) removeCopy(db, id);
    else if (isConnected && isAffected) queueCopy(db, { copy: id, account, note: after.id });
  }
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
