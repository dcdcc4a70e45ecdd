import type { Db } from '../../../base/db/db.js';
import { shortUrl } from '../../../base/text.js';
import type { Person } from '../../../core/people/person.js';
import { findPerson } from '../../../core/people/store.js';
import { ruleFor, ruleForAuthor } from '../../../core/responses/domains.js';

/** What a form needs to set a person's rule. */
export function ruleFields({ addresses: [account = ''], handle, rule }: Person): object {
  return { account, handle: handle || shortUrl(account), rule };
}

/** For someone who is known only as a whole site, the rule for its domain says the same. */
function needsOwnRule({ handle, rule, addresses }: Person): boolean {
  return Boolean(handle || rule) || addresses.some((address) => address.split('/').length > 3);
}

/** For the view `admin/activity-more`: the rules that hold for someone, and whom a new one could be for. */
export function rulesOf(db: Db, account: string, domain: string): { rule?: string; [name: string]: unknown } {
  const person = findPerson(db, account);
  return {
    rule: ruleForAuthor(db, person, domain && `https://${domain}`),
    person: person && needsOwnRule(person) && { ...ruleFields(person), account },
    domain,
    domainRule: domain && ruleFor(db, domain),
  };
}
