import type { Db } from '../../base/db/db.js';
import { listPasskeys } from './passkeys.js';
import { activeSessions } from './store.js';

/** What stops working when `me` is no longer `ADMIN_ME`, apart from the session that asks. */
export function waysInThrough(db: Db, me: string, sessionId: number): { sessions: number; passkeys: number } {
  return {
    sessions: activeSessions(db, me).filter((session) => session.me === me && session.id !== sessionId).length,
    passkeys: listPasskeys(db).filter((passkey) => passkey.me === me).length,
  };
}

interface Handover {
  from: string;
  to: string | null;
  /** The session that makes the change always stays, so that a slip can be mended. */
  sessionId: number;
  keepsOthers: boolean;
}

/** In the write that changes `ADMIN_ME`. */
export function handOver(db: Db, { from, to, sessionId, keepsOthers }: Handover): void {
  db.run('UPDATE sessions SET me = ? WHERE me = ? AND id = ?', to, from, sessionId);
  if (!keepsOthers) return;
  db.run('UPDATE sessions SET me = ? WHERE me = ?', to, from);
  db.run('UPDATE passkeys SET me = ? WHERE me = ?', to, from);
}
