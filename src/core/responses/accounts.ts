import type { Db } from '../../base/db/db.js';
import { type DomainRule, ruleFor } from './domains.js';
import { domainOf, type Response } from './response.js';

export interface AccountRule {
  account: string;
  handle: string;
  rule: DomainRule;
}

export function accountRule(db: Db, account: string): DomainRule | undefined {
  return db.get<AccountRule>('SELECT rule FROM mention_accounts WHERE account = ?', account)?.rule;
}

/** A rule for one account goes before the rule for its domain. */
export function ruleForAuthor(db: Db, { account, url }: Pick<Response, 'account' | 'url'>): DomainRule | undefined {
  return (account ? accountRule(db, account) : undefined) ?? ruleFor(db, domainOf(url));
}

export function listAccountRules(db: Db): AccountRule[] {
  return db.all('SELECT account, handle, rule FROM mention_accounts ORDER BY rule DESC, handle');
}

export function storeAccountRule(db: Db, rule: AccountRule): void {
  db.run('INSERT OR REPLACE INTO mention_accounts VALUES (:account, :handle, :rule)', rule);
}

export function removeAccountRule(db: Db, account: string): void {
  db.run('DELETE FROM mention_accounts WHERE account = ?', account);
}
