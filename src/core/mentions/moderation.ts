import type { Db } from '../../base/db/db.js';
import { advanceGeneration } from '../../base/db/generation.js';
import { InvalidInput } from '../../base/errors.js';
import { shorten } from '../../base/text.js';
import { type DomainRule, ruleFor, storeDomainRule } from './domains.js';
import { domainOf } from './mention.js';
import { isPlainUrl } from './plain-url.js';
import { findMention, mentioningDomains, setStatus, setStatusOfDomain } from './store.js';

/** False if the mention is gone, or is no longer the version that the owner read. */
export function approveMention(db: Db, id: number, version: number): Promise<boolean> {
  return db.write(() => {
    if (findMention(db, id)?.version !== version) return false;
    setStatus(db, id, 'approved');
    advanceGeneration(db);
    return true;
  });
}

/** The mention is kept out of sight, so that sending it again does not bring it back. */
export function rejectMention(db: Db, id: number): Promise<void> {
  return db.write(() => {
    if (findMention(db, id)?.status === 'approved') advanceGeneration(db);
    setStatus(db, id, 'rejected');
  });
}

/** Reads a domain as people type it: bare, with a wildcard, or as the address of any page on it. */
export function readDomain(written: string): string {
  const text = written.trim().replace(/^\*?\./, '');
  const url = text.includes('://') ? text : `https://${text}`;
  const domain = isPlainUrl(url) ? domainOf(url) : '';
  if (/^([\w-]+(\.[\w-]+)*|\[[\da-f:]+\])(:\d+)?$/.test(domain)) return domain;
  throw new InvalidInput('domain', `"${shorten(text, 60)}" is not a domain. Write it like example.com.`);
}

/** Trust approves what is waiting from the domain. A block rejects all that came from it. */
export function setDomainRule(db: Db, domain: string, rule: DomainRule): Promise<void> {
  return db.write(() => {
    const open = mentioningDomains(db).filter((known) => ruleFor(db, known) !== 'blocked');
    storeDomainRule(db, domain, rule);
    if (rule === 'trusted') setStatusOfDomain(db, domain, 'pending', 'approved');
    for (const blocked of open.filter((known) => ruleFor(db, known) === 'blocked')) {
      setStatusOfDomain(db, blocked, 'pending', 'rejected');
      setStatusOfDomain(db, blocked, 'approved', 'rejected');
    }
    advanceGeneration(db);
  });
}
