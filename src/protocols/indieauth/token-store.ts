import type { Db } from '../../base/db/db.js';

/** Past it, the tokens verified longest ago are dropped. */
export const MAX_VERIFIED_TOKENS = 1000;

export interface VerifiedToken {
  me: string;
  clientId: string | undefined;
  scopes: string[];
}

export interface Grant extends VerifiedToken {
  expiresAt: number | undefined;
}

export interface StoredGrant extends Grant {
  verifiedAt: number;
}

interface Row {
  me: string;
  client_id: string | null;
  scope: string;
  verified_at: number;
  expires_at: number | null;
}

/** However old. A row that is too old to trust still shows that the token was once the owner's. */
export function readGrant(db: Db, hash: string): StoredGrant | undefined {
  const row = db.get<Row>(
    'SELECT me, client_id, scope, verified_at, expires_at FROM verified_tokens WHERE hash = ?',
    hash,
  );
  return (
    row && {
      me: row.me,
      clientId: row.client_id ?? undefined,
      scopes: row.scope.split(' ').filter(Boolean),
      verifiedAt: row.verified_at,
      expiresAt: row.expires_at ?? undefined,
    }
  );
}

export function storeGrant(db: Db, hash: string, { me, clientId, scopes, verifiedAt, expiresAt }: StoredGrant): void {
  db.run(
    'INSERT OR REPLACE INTO verified_tokens (hash, me, client_id, scope, verified_at, expires_at) VALUES (?, ?, ?, ?, ?, ?)',
    hash,
    me,
    clientId ?? null,
    scopes.join(' '),
    verifiedAt,
    expiresAt ?? null,
  );
  db.run(
    'DELETE FROM verified_tokens WHERE hash IN (SELECT hash FROM verified_tokens ORDER BY verified_at DESC LIMIT -1 OFFSET ?)',
    MAX_VERIFIED_TOKENS,
  );
}

export function deleteAllGrants(db: Db): void {
  db.run('DELETE FROM verified_tokens');
}

export function deleteGrant(db: Db, hash: string): void {
  db.run('DELETE FROM verified_tokens WHERE hash = ?', hash);
}
