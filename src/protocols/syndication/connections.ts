import type { Db } from '../../base/db/db.js';
import { UserError } from '../../base/errors.js';
import { findJob } from '../../base/jobs/store.js';
import { queueCopy } from './announce.js';
import { type Copy, changeCopy, selectCopies } from './copies.js';
import { endCopyFailure, endSignedOut } from './failures.js';
import { queueReading } from './read-schedule.js';
import { type Account, findAccount, removeAccount, saveAccount } from './service/accounts.js';
import { listTargets, type Target } from './targets.js';

/** Stores an account. One that was here before takes up what has failed or changed since. */
export function connectAccount(db: Db, account: Account): Promise<void> {
  return db.write(() => {
    const wasConnected = findAccount(db, account.uid) !== undefined;
    saveAccount(db, account);
    endSignedOut(db, account.uid);
    for (const { id, noteId } of selectCopies(db, 'WHERE account = :uid ORDER BY id', { uid: account.uid })) {
      const isOutstanding = ['failed', 'waiting', 'running'].includes(
        findJob(db, 'copy-note', String(id))?.state ?? '',
      );
      if (isOutstanding || !wasConnected) queueCopy(db, { copy: id, account: account.uid, note: noteId });
    }
    queueReading(db, account.uid);
  });
}

/** Forgets the secrets, and the choices that nothing has come of. The copies stay, there and as links here. */
export function disconnectAccount(db: Db, uid: string): Promise<void> {
  return db.write(() => {
    removeAccount(db, uid);
    endSignedOut(db, uid);
    for (const { id } of selectCopies(db, 'WHERE account = :uid', { uid })) endCopyFailure(db, id);
    db.run('DELETE FROM copies WHERE account = ? AND post IS NULL AND attempt IS NULL', uid);
    db.run("DELETE FROM jobs WHERE peer = ? AND kind IN ('copy-note', 'read-responses') AND state <> 'running'", uid);
  });
}

/** By its handle or its uid, or by its service if that has only one. */
export function targetNamed(db: Db, typed: string): Target {
  const wanted = typed.trim().replace(/^@/, '').toLowerCase();
  const found = listTargets(db).filter(({ uid, name, service }) =>
    [uid, name.slice(1), service].some((each) => each.toLowerCase() === wanted),
  );
  if (found[0] && found.length === 1) return found[0];
  const problem = found.length > 1 ? `"${typed}" names several accounts.` : `No account "${typed}" is connected.`;
  throw new UserError(`${problem} "starpunk connect" lists them.`);
}

/** Tries a copy again, and looks for its responses now. */
export function refreshCopy(db: Db, { id, account, noteId, readAt }: Copy): Promise<void> {
  return db.write(() => {
    queueCopy(db, { copy: id, account, note: noteId });
    if (readAt === null) return;
    changeCopy(db, id, { readAt: Date.now() });
    queueReading(db, account);
  });
}
