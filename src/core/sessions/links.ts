import type { Context } from '../../base/context.js';
import type { Db } from '../../base/db/db.js';
import { hashToken, newToken } from '../../base/tokens.js';
import { settingOf } from '../settings/admin-settings.js';
import type { StoredSession } from './store.js';
import { activeSessions } from './store.js';

export const LINK_LIFETIME_MS = 10 * 60_000;

/**
 * Resolves to a URL that signs its holder in once. One that a session shows as a QR code replaces that session's
 * last, and ends with the session.
 */
export async function createSignInLink({ db, urls }: Context, sessionId: number | null = null): Promise<string> {
  const token = newToken();
  await db.write(() => {
    db.run('DELETE FROM sign_in_links WHERE session_id = ?', sessionId);
    const sql = 'INSERT INTO sign_in_links (token_hash, expires_at, session_id) VALUES (?, ?, ?)';
    db.run(sql, hashToken(token), Date.now() + LINK_LIFETIME_MS, sessionId);
  });
  return urls.absolute(`/auth/login?token=${token}`);
}

/** The kind of session that a link starts. Undefined if it was used already or has expired. */
export function findLink(context: Context, token: string): Pick<StoredSession, 'method' | 'me'> | undefined {
  const { db } = context;
  const sql = 'SELECT session_id AS sessionId FROM sign_in_links WHERE token_hash = ? AND expires_at > ?';
  const link = db.get<{ sessionId: number | null }>(sql, hashToken(token), Date.now());
  if (!link) return undefined;
  if (link.sessionId === null) return { method: 'link', me: null };
  const shownBy = activeSessions(db, settingOf(context, 'ADMIN_ME')).find(({ id }) => id === link.sessionId);
  return shownBy && { method: 'qr', me: shownBy.me };
}

export function removeLink(db: Db, token: string): void {
  db.run('DELETE FROM sign_in_links WHERE token_hash = ?', hashToken(token));
}

export function removeAllLinks(db: Db): void {
  db.run('DELETE FROM sign_in_links');
}
