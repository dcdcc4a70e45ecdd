import type { Db } from '../../base/db/db.js';
import { hashToken } from '../../base/tokens.js';

export const STATE_LIFETIME_MS = 10 * 60_000;

/** What has to be remembered while the owner is away at the provider. */
export interface PendingSignIn {
  codeVerifier: string;
  next: string;
  remember: 0 | 1;
}

/** A state is stored mixed with the secret in its browser's cookie, so only that browser can find it again. */
function keyOf(state: string, browser: string): string {
  return hashToken(JSON.stringify([state, browser]));
}

export function insertState(db: Db, state: string, browser: string, pending: PendingSignIn): void {
  db.run(
    `INSERT INTO auth_state (state, expires_at, redirect_uri, code_verifier, remember)
     VALUES (:key, datetime(:expiresAt / 1000, 'unixepoch'), :next, :codeVerifier, :remember)`,
    { ...pending, key: keyOf(state, browser), expiresAt: Date.now() + STATE_LIFETIME_MS },
  );
}

/** Uses the state up. Call it inside a write. */
export function takeState(db: Db, state: string, browser: string): PendingSignIn | undefined {
  return db.get(
    `DELETE FROM auth_state WHERE state = ? AND unixepoch(expires_at) * 1000 > ?
     RETURNING code_verifier AS codeVerifier, redirect_uri AS next, remember`,
    keyOf(state, browser),
    Date.now(),
  );
}
