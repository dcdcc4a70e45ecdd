import type { Db } from '../../base/db/db.js';
import { isWebUrl } from '../../base/http/urls.js';
import type { Person, Rule } from '../people/person.js';
import { domainOf } from './response.js';

export function ownRule(db: Db, domain: string): Rule | undefined {
  return db.get<{ rule: Rule }>('SELECT rule FROM mention_domains WHERE domain = ?', domain)?.rule;
}

/** A block covers subdomains and other ports. Trust does not: on a shared host those belong to other people. */
export function ruleFor(db: Db, domain: string): Rule | undefined {
  const labels = domain.replace(/:\d+$/, '').split('.');
  const isUnderBlock = (): boolean => labels.some((_, at) => ownRule(db, labels.slice(at).join('.')) === 'blocked');
  return ownRule(db, domain) ?? (isUnderBlock() ? 'blocked' : undefined);
}

/** A person's own rule goes first. Then comes that for `url` or for any of their addresses, and a block before trust. */
export function ruleForAuthor(db: Db, person: Person | undefined, url?: string): Rule | undefined {
  if (person?.rule) return person.rule;
  const addresses = [url ?? '', ...(person?.addresses ?? [])].filter(isWebUrl);
  const rules = [...new Set(addresses.map(domainOf))].map((domain) => ruleFor(db, domain));
  return rules.includes('blocked') ? 'blocked' : rules.find(Boolean);
}

export function listDomainRules(db: Db): { domain: string; rule: Rule }[] {
  return db.all('SELECT domain, rule FROM mention_domains ORDER BY rule DESC, domain');
}

export function storeDomainRule(db: Db, domain: string, rule: Rule): void {
  db.run('INSERT OR REPLACE INTO mention_domains (domain, rule) VALUES (?, ?)', domain, rule);
}

export function removeDomainRule(db: Db, domain: string): void {
  db.run('DELETE FROM mention_domains WHERE domain = ?', domain);
}
