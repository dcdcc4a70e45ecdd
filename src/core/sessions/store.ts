import type { Db } from '../../base/db/db.js';

export interface StoredSession {
  id: number;
  method: 'link' | 'indieauth' | 'passkey' | 'qr';
  /** The `ADMIN_ME` that a provider vouched for, also through a passkey or QR code. Null if it all began with a link. */
  me: string | null;
  remember: 0 | 1;
  /** The offer of a passkey has been answered. */
  declinedPasskey: 0 | 1;
  userAgent: string;
  ip: string;
  createdAt: number;
  seenAt: number;
  expiresAt: number;
}

const COLUMNS = `id, method, me, remember, declined_passkey AS declinedPasskey, user_agent AS userAgent, ip,
  created_at AS createdAt, seen_at AS seenAt, expires_at AS expiresAt`;
/** A change of `ADMIN_ME` ends the sessions of the former owner. */
const ACTIVE = 'expires_at > :now AND (me IS NULL OR me = :me)';

export function findActiveSession(db: Db, tokenHash: string, me: string | undefined): StoredSession | undefined {
  const sql = `SELECT ${COLUMNS} FROM sessions WHERE token_hash = :tokenHash AND ${ACTIVE}`;
  return db.get(sql, { tokenHash, me: me ?? null, now: Date.now() });
}

export function activeSessions(db: Db, me: string | undefined): StoredSession[] {
  const sql = `SELECT ${COLUMNS} FROM sessions WHERE ${ACTIVE} ORDER BY seen_at DESC, id DESC`;
  return db.all(sql, { me: me ?? null, now: Date.now() });
}

export function insertSession(db: Db, tokenHash: string, session: Omit<StoredSession, 'id' | 'declinedPasskey'>): void {
  db.run(
    `INSERT INTO sessions (token_hash, method, me, remember, user_agent, ip, created_at, seen_at, expires_at)
     VALUES (:tokenHash, :method, :me, :remember, :userAgent, :ip, :createdAt, :seenAt, :expiresAt)`,
    { ...session, tokenHash },
  );
}

/** Does nothing if another request has extended the session since it was read. */
export function extendSession(db: Db, { id, seenAt }: StoredSession, ip: string, lifetimeMs: number): void {
  const now = Date.now();
  const sql = 'UPDATE sessions SET seen_at = ?, expires_at = ?, ip = ? WHERE id = ? AND seen_at = ?';
  db.run(sql, now, now + lifetimeMs, ip, id, seenAt);
}

export function closePasskeyOffer(db: Db, id: number): void {
  db.run('UPDATE sessions SET declined_passkey = 1 WHERE id = ?', id);
}

export function removeSession(db: Db, id: number): void {
  db.run('DELETE FROM sessions WHERE id = ?', id);
}

export function removeAllSessions(db: Db): void {
  db.run('DELETE FROM sessions');
}

export function hasAnyoneSignedIn(db: Db): boolean {
  return db.get("SELECT 1 FROM sqlite_sequence WHERE name = 'sessions'") !== undefined;
}
