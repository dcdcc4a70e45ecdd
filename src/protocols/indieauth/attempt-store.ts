import type { Db } from '../../base/db/db.js';
import type { TokenStatus } from './token-error.js';

/** A question to the provider about one token. One that succeeds leaves no record. */
export interface Attempt {
  id: string;
  hash: string;
  /** The address that the request came from. */
  client: string;
  countsUntil: number;
  /** Null while it is under way. */
  status: TokenStatus | null;
  message: string | null;
}

export function readAttempts(db: Db): Attempt[] {
  return db.all<Attempt>('SELECT id, hash, client, counts_until AS countsUntil, status, message FROM token_attempts');
}

/** Also drops the attempts that no longer count, so the table needs no cleaning of its own. */
export function storeAttempt(db: Db, attempt: Attempt): void {
  db.run('DELETE FROM token_attempts WHERE counts_until <= ?', Date.now());
  db.run(
    `INSERT OR REPLACE INTO token_attempts (id, hash, client, counts_until, status, message)
     VALUES (:id, :hash, :client, :countsUntil, :status, :message)`,
    attempt,
  );
}

export function deleteAttempt(db: Db, id: string): void {
  db.run('DELETE FROM token_attempts WHERE id = ?', id);
}
