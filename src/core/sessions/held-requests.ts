import type { Db } from '../../base/db/db.js';
import { newToken } from '../../base/tokens.js';
import { HELD_LIFETIME_MS } from '../media/limits.js';

/** With the other headers, a redirect to a route of this length fits in the 4 KB that nginx reads by default. */
export const MAX_REDIRECT_LENGTH = 1000;
/** Anyone can leave one, so beyond this many the oldest that have no files make room. */
export const MAX_HELD_QUERIES = 100;
export const MAX_HELD_BYTES = 256 * 1024 * 1024;
/** Each file counts for at least this, so that small ones are limited too. */
export const MIN_HELD_FILE_BYTES = 256 * 1024;

/** What the owner sent and cannot be passed on in an address. Only a signed-in browser gets it back. */
export interface HeldRequest {
  query: string;
  /** The names that a share's files came with. */
  files: string[];
  /** The room that they take. */
  bytes: number;
}

export function findHeld(db: Db, token: string): HeldRequest | undefined {
  const sql = 'SELECT query, files, bytes FROM held_requests WHERE token = ? AND expires_at > ?';
  const row = db.get<Omit<HeldRequest, 'files'> & { files: string }>(sql, token, Date.now());
  return row && { ...row, files: JSON.parse(row.files) };
}

export function saveHeld(
  db: Db,
  token: string,
  { query, files, bytes }: HeldRequest,
  lifetimeMs = HELD_LIFETIME_MS,
): void {
  const sql = 'INSERT OR REPLACE INTO held_requests (token, query, files, bytes, expires_at) VALUES (?, ?, ?, ?, ?)';
  db.run(sql, token, query, JSON.stringify(files), bytes, Date.now() + lifetimeMs);
  db.run(
    `DELETE FROM held_requests WHERE rowid IN
       (SELECT rowid FROM held_requests WHERE bytes = 0 ORDER BY rowid DESC LIMIT -1 OFFSET ?)`,
    MAX_HELD_QUERIES,
  );
}

export function removeHeld(db: Db, token: string): void {
  db.run('DELETE FROM held_requests WHERE token = ?', token);
}

export function roomForHeldFiles(db: Db): number {
  const sql = 'SELECT total(bytes) AS taken FROM held_requests WHERE expires_at > ?';
  return MAX_HELD_BYTES - (db.get<{ taken: number }>(sql, Date.now())?.taken ?? 0);
}

export function fitsInRedirect(route: string): boolean {
  return encodeURIComponent(route).length <= MAX_REDIRECT_LENGTH;
}

/** An admin route that a redirect can hold. A long query waits here, and the admin's guard puts it back. */
export async function shortRoute(db: Db, route: string): Promise<string> {
  if (fitsInRedirect(route)) return route;
  const [, path = '', query = ''] = /^([^?]*)\??(.*)$/s.exec(route) ?? [];
  // A note's page reads no query, and its longest slug still fits once it is not escaped twice.
  if (!path.startsWith('/admin')) return path.length <= 2 * MAX_REDIRECT_LENGTH ? path : '/admin';
  if (!fitsInRedirect(path)) return '/admin';
  const token = newToken();
  await db.write(() => saveHeld(db, token, { query, files: [], bytes: 0 }));
  return `${path}?held=${token}`;
}
