import { createHmac } from 'node:crypto';
import type { Db } from '../../base/db/db.js';
import { DAY_MS } from '../../base/quantities.js';
import { isSameToken } from '../../base/tokens.js';

/** A program sends at once. A person reads the preview first. */
export const TOKEN_AGE_MS = { min: 2000, max: DAY_MS };

export type TokenFault = 'commentExpired' | 'commentTooFast';

export function sign(db: Db, text: string): string {
  const row = db.get<{ key: Buffer }>('SELECT key FROM comment_key');
  if (!row) throw new Error('The comment_key row is missing');
  return createHmac('sha256', row.key).update(text).digest('base64url');
}

/** Says that a comment on this note was previewed, and when. A cached page cannot hold one. */
export function previewToken(db: Db, noteId: number, time = Date.now()): string {
  return `${time}.${sign(db, `preview ${noteId} ${time}`)}`;
}

export function faultOfToken(db: Db, noteId: number, token: string): TokenFault | undefined {
  const time = Number.parseInt(token, 10);
  const age = Date.now() - time;
  if (!isSameToken(token, previewToken(db, noteId, time)) || age > TOKEN_AGE_MS.max) return 'commentExpired';
  return age < TOKEN_AGE_MS.min ? 'commentTooFast' : undefined;
}
