import type { Db } from '../../base/db/db.js';

export type DomainRule = 'trusted' | 'blocked';

function ownRule(db: Db, domain: string): DomainRule | undefined {
  return db.get<{ rule: DomainRule }>('SELECT rule FROM mention_domains WHERE domain = ?', domain)?.rule;
}

/** A block covers subdomains and other ports. Trust does not: on a shared host those belong to other people. */
export function ruleFor(db: Db, domain: string): DomainRule | undefined {
  const labels = domain.replace(/:\d+$/, '').split('.');
  const isUnderBlock = (): boolean => labels.some((_, at) => ownRule(db, labels.slice(at).join('.')) === 'blocked');
  return ownRule(db, domain) ?? (isUnderBlock() ? 'blocked' : undefined);
}

export function listDomainRules(db: Db): { domain: string; rule: DomainRule }[] {
  return db.all('SELECT domain, rule FROM mention_domains ORDER BY rule DESC, domain');
}

export function storeDomainRule(db: Db, domain: string, rule: DomainRule): void {
  db.run('INSERT OR REPLACE INTO mention_domains (domain, rule) VALUES (?, ?)', domain, rule);
}

export function removeDomainRule(db: Db, domain: string): void {
  db.run('DELETE FROM mention_domains WHERE domain = ?', domain);
}
