import type { Db } from '../../../base/db/db.js';

/** A permission to quote, as FEP-044f has it. */
export interface Quote {
  id: string;
  noteId: number;
  account: string;
  /** The ids of their post and of ours. */
  quoting: string;
  quoted: string;
}

export function findQuote(db: Db, id: string): Quote | undefined {
  return db.get('SELECT id, note_id AS noteId, account, quoting, quoted FROM fediverse_quotes WHERE id = ?', id);
}

export function countQuotes(db: Db): number {
  return db.get<{ count: number }>('SELECT count(*) AS count FROM fediverse_quotes')?.count ?? 0;
}

export function storeQuote(db: Db, quote: Quote): void {
  db.run('INSERT OR REPLACE INTO fediverse_quotes VALUES (:id, :noteId, :account, :quoting, :quoted)', quote);
}

export function removeQuote(db: Db, account: string, quoting: string): void {
  db.run('DELETE FROM fediverse_quotes WHERE account = ? AND quoting = ?', account, quoting);
}
