import type { Db } from '../../base/db/db.js';
import { InvalidInput } from '../../base/errors.js';
import { shorten } from '../../base/text.js';
import type { Person, Profile, Rule } from '../people/person.js';
import { findPerson, peoplePartlyAt, RULED_ADDRESSES, storeRule } from '../people/store.js';
import { enforceRule, meetAuthor } from './authors.js';
import { ruleFor, ruleForAuthor, storeDomainRule } from './domains.js';
import { isPlainUrl } from './plain-url.js';
import { removeMessagesWhere } from './private-messages.js';
import { domainOf } from './response.js';
import { findResponse, respondingDomains, setStatusWhere } from './store.js';

/** Responses from people with a rule of their own do not follow their domain's. */
const HAS_NO_OWN_RULE = `account NOT IN (${RULED_ADDRESSES})`;

/** Resolves to how many are approved. One that is gone, or is no longer the version that the owner read, is not. */
export function approveResponses(db: Db, read: { id: number; version: number }[]): Promise<number> {
  return db.write(() => {
    const current = read.filter(({ id, version }) => findResponse(db, id)?.version === version);
    for (const { id } of current) setStatusWhere(db, 'approved', 'id = :id', { id });
    return current.length;
  });
}

export async function approveResponse(db: Db, id: number, version: number): Promise<boolean> {
  return (await approveResponses(db, [{ id, version }])) === 1;
}

/** The responses of one type to one note. */
type Line = { noteId: number; type: string };

function waitingIn(line?: Line): string {
  if (!line) return "status = 'pending' AND type IN ('like', 'repost')";
  return "status = 'pending' AND note_id = :noteId AND type = :type AND :type IN ('like', 'repost', 'bookmark')";
}

/** Likes and reposts have no words to read. `upTo` is the last id that the owner was told of. */
export function approveReactions(db: Db, upTo: number, line?: Line): Promise<number> {
  return db.write(() => setStatusWhere(db, 'approved', `${waitingIn(line)} AND id <= :upTo`, { ...line, upTo }));
}

export function waitingReactions(db: Db, line?: Line): { count: number; upTo: number | null } {
  const index = line ? 'mentions_by_note' : 'mentions_pending';
  const sql = `SELECT count(*) AS count, max(id) AS upTo FROM mentions INDEXED BY ${index} WHERE ${waitingIn(line)}`;
  return db.get(sql, { ...line }) ?? { count: 0, upTo: null };
}

/** The response is kept out of sight, so that sending it again does not bring it back. */
export async function rejectResponse(db: Db, id: number): Promise<void> {
  await db.write(() => setStatusWhere(db, 'rejected', 'id = :id', { id }));
}

/** Reads a domain as people type it: bare, with a wildcard, or as the address of any page on it. */
export function readDomain(written: string): string {
  const text = written.trim().replace(/^\*?\./, '');
  const url = text.includes('://') ? text : `https://${text}`;
  const domain = isPlainUrl(url) ? domainOf(url) : '';
  if (/^([\w-]+(\.[\w-]+)*|\[[\da-f:]+\])(:\d+)?$/.test(domain)) return domain;
  throw new InvalidInput('domain', `"${shorten(text, 60)}" is not a domain. Write it like example.com.`);
}

/** Trust approves what is waiting from the domain. A block rejects all that came from it. Call it inside a write. */
export function applyDomainRule(db: Db, domain: string, rule: Rule): void {
  const open = respondingDomains(db).filter((known) => ruleFor(db, known) !== 'blocked');
  const alsoElsewhere = peoplePartlyAt(db, domain).filter((person) => ruleForAuthor(db, person) !== rule);
  storeDomainRule(db, domain, rule);
  const ofDomain = `domain = :domain AND ${HAS_NO_OWN_RULE}`;
  // Anyone can type a trusted domain into the comment form.
  const isVouchedFor = `status = 'pending' AND via <> 'comment' AND ${ofDomain}`;
  if (rule === 'trusted') setStatusWhere(db, 'approved', isVouchedFor, { domain });
  else removeMessagesWhere(db, ofDomain, { domain });
  for (const blocked of open.filter((known) => ruleFor(db, known) === 'blocked')) {
    setStatusWhere(db, 'rejected', ofDomain, { domain: blocked });
  }
  for (const person of alsoElsewhere) if (ruleForAuthor(db, person) === rule) enforceRule(db, { id: person.id, rule });
}

export function setDomainRule(db: Db, domain: string, rule: Rule): Promise<void> {
  return db.write(() => applyDomainRule(db, domain, rule));
}

/** Sets the rule of the person who has this account, or lifts it with null. Call it inside a write. */
export function applyAccountRule(
  db: Db,
  { account, handle, rule }: Pick<Profile, 'account' | 'handle'> & Pick<Person, 'rule'>,
): void {
  if (!account) throw new InvalidInput('account', 'That response is from no account that could have a rule.');
  const person =
    findPerson(db, account) ?? meetAuthor(db, { account, handle, name: '', url: '', faceUrl: '', source: 'page' });
  storeRule(db, person, account, rule);
  enforceRule(db, { id: person.id, rule });
}
