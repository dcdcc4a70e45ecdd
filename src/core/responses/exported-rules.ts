import type { Db } from '../../base/db/db.js';
import { InvalidInput } from '../../base/errors.js';
import { cleanLine } from '../../base/text.js';
import { isObject, type ValueObject } from '../notes/properties.js';
import { RULES } from '../people/person.js';
import { findPerson, peopleWithRules } from '../people/store.js';
import { meetAuthor } from './authors.js';
import { listDomainRules, ownRule } from './domains.js';
import { applyAccountRule, applyDomainRule, readDomain } from './moderation.js';
import { isPlainUrl, MAX_URL_LENGTH } from './plain-url.js';
import { RESPONSE_LENGTHS } from './sanitize.js';

/** The owner's rules as an export holds them: each has a `domain`, or a person's `addresses`. */
export function exportedRules(db: Db): object[] {
  const people = peopleWithRules(db).map(({ addresses, name, handle, url, rule }) => ({
    addresses,
    name,
    handle,
    url,
    rule,
  }));
  return [...listDomainRules(db), ...people];
}

function isAddress(value: unknown): value is string {
  return typeof value === 'string' && value !== '' && value.length <= MAX_URL_LENGTH;
}

function line(data: ValueObject, name: string): string {
  const value = data[name];
  return typeof value === 'string' ? cleanLine(value, RESPONSE_LENGTHS.name) : '';
}

/**
 * Brings back one of `exportedRules`, unless the site has a rule of its own for that domain or person. Call it inside
 * a write. Throws `InvalidInput` before it changes anything.
 */
export function restoreRule(db: Db, data: unknown): void {
  const rule = RULES.find((each) => isObject(data) && each === data.rule);
  if (!isObject(data) || !rule) throw new InvalidInput('rules', 'A "rule" must be trusted or blocked.');
  if (typeof data.domain === 'string') {
    const domain = readDomain(data.domain);
    if (!ownRule(db, domain)) applyDomainRule(db, domain, rule);
    return;
  }
  const addresses = [data.addresses].flat().filter(isAddress);
  const [account] = addresses;
  if (!account) throw new InvalidInput('rules', 'A rule needs a "domain" or "addresses".');
  if (addresses.some((address) => findPerson(db, address)?.rule)) return;
  const url = typeof data.url === 'string' && isPlainUrl(data.url) ? data.url : '';
  const looks = { name: line(data, 'name'), handle: line(data, 'handle'), url, faceUrl: '', source: 'page' } as const;
  for (const page of addresses) meetAuthor(db, { ...looks, account, page });
  // Where the site knows them as several people, each gets the rule.
  for (const address of addresses) applyAccountRule(db, { account: address, handle: looks.handle, rule });
}
