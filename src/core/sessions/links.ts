import type { Context } from '../../base/context.js';
import type { Db } from '../../base/db/db.js';
import { hashToken, newToken } from '../../base/tokens.js';

export const LINK_LIFETIME_MS = 10 * 60_000;

/** Resolves to a URL that signs its holder in once. */
export async function createSignInLink({ db, urls }: Context): Promise<string> {
  const token = newToken();
  const sql = 'INSERT INTO sign_in_links (token_hash, expires_at) VALUES (?, ?)';
  await db.write(() => db.run(sql, hashToken(token), Date.now() + LINK_LIFETIME_MS));
  return urls.absolute(`/auth/login?token=${token}`);
}

export function isLinkValid(db: Db, token: string): boolean {
  const sql = 'SELECT 1 FROM sign_in_links WHERE token_hash = ? AND expires_at > ?';
  return db.get(sql, hashToken(token), Date.now()) !== undefined;
}

/** False if the link was used already or has expired. */
export function useUpLink(db: Db, token: string): boolean {
  const sql = 'DELETE FROM sign_in_links WHERE token_hash = ? AND expires_at > ?';
  return db.run(sql, hashToken(token), Date.now()).changes > 0;
}

export function removeAllLinks(db: Db): void {
  db.run('DELETE FROM sign_in_links');
}
