import type { Db } from '../../base/db/db.js';
import type { Rule } from '../people/person.js';
import { findPerson, storeRule } from '../people/store.js';
import { removeDomainRule, storeDomainRule } from './domains.js';
import { readDomain } from './moderation.js';
import { changeWhere } from './store.js';

/** Something that the owner has just decided. It may have set the rule for a `domain` or an `account`. */
export interface Decision {
  /** It was made between these times. */
  from: number;
  to: number;
  domain: string;
  account: string;
  formerRule: Rule | null;
}

function restoreRule(db: Db, { domain, account, formerRule }: Decision): boolean {
  const person = findPerson(db, account);
  if (person) storeRule(db, person, account, formerRule);
  else if (domain && formerRule) storeDomainRule(db, readDomain(domain), formerRule);
  else if (domain) removeDomainRule(db, domain);
  return Boolean(person || domain);
}

/**
 * Puts back the rule, and the status of each response that was decided on and has not changed since. What a block has
 * deleted stays deleted. Resolves to whether there was anything to put back.
 */
export function undoDecision(db: Db, decision: Decision): Promise<boolean> {
  const wasDecided = 'former_status IS NOT NULL AND approved_at BETWEEN :from AND :to';
  return db.write(() => {
    const count = changeWhere(db, 'status = former_status, former_status = NULL', wasDecided, decision);
    return restoreRule(db, decision) || count > 0;
  });
}
