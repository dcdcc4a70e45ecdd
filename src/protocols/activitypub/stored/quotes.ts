import type { Db } from '../../../base/db/db.js';
import { domainOf } from '../../../core/responses/response.js';
import { isBlocked, MAY_BE_BLOCKED } from './accounts.js';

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

const JOINED = 'fediverse_quotes JOIN fediverse_accounts ON fediverse_accounts.id = account';

/** How many permissions there are besides the one for `quoting`: in all, on the account's server, and its own. */
export function countQuotes(
  db: Db,
  { account, quoting }: Pick<Quote, 'account' | 'quoting'>,
): { total: number; perDomain: number; perAccount: number } {
  const sql = `SELECT count(*) AS total, count(*) FILTER (WHERE domain = :domain) AS perDomain,
    count(*) FILTER (WHERE account = :account) AS perAccount FROM ${JOINED} WHERE quoting <> :quoting`;
  return db.get(sql, { account, quoting, domain: domainOf(account) }) ?? { total: 0, perDomain: 0, perAccount: 0 };
}

/** Those of accounts that have been blocked since. */
export function blockedQuotes(db: Db): (Pick<Quote, 'id' | 'account' | 'quoting'> & { inbox: string })[] {
  const sql = `SELECT fediverse_quotes.id, account, quoting, inbox FROM ${JOINED} WHERE ${MAY_BE_BLOCKED}`;
  return db.all<Quote & { inbox: string }>(sql).filter(({ account }) => isBlocked(db, account));
}

export function storeQuote(db: Db, quote: Quote): void {
  db.run('INSERT OR REPLACE INTO fediverse_quotes VALUES (:id, :noteId, :account, :quoting, :quoted)', quote);
}

export function removeQuote(db: Db, account: string, quoting: string): void {
  db.run('DELETE FROM fediverse_quotes WHERE account = ? AND quoting = ?', account, quoting);
}
