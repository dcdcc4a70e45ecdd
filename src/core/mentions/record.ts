import type { Db } from '../../base/db/db.js';
import { advanceGeneration } from '../../base/db/generation.js';
import type { Outcome } from '../../base/jobs/job.js';
import { unescapeHtml } from '../../base/text.js';
import { ruleFor } from './domains.js';
import { domainOf, type Mention, type MentionStatus, type StoredMention } from './mention.js';
import { countMentions, findIdentical, findRepeated, insertMention, removeMention, replaceMention } from './store.js';

/** Mentions that wait for the owner. */
export const MAX_PENDING = { total: 2000, perDomain: 200 };

export const BLOCKED: Outcome = { state: 'skipped', result: 'The domain is blocked.' };

const STATUS_WORDS: Record<MentionStatus, string> = {
  pending: 'waits for approval',
  approved: 'is approved',
  rejected: 'stays rejected',
};

function linksIn({ html }: Mention): string[] {
  return [...html.matchAll(/ href="([^"]*)"/g)].map(([, href = '']) => unescapeHtml(href));
}

/** An approval covers a change of wording. It does not cover another site, author or type, or a new link. */
function isCoveredByApproval(before: StoredMention, after: Mention): boolean {
  const known = new Set(linksIn(before));
  return (
    domainOf(after.url) === before.domain &&
    after.type === before.type &&
    after.authorName === before.authorName &&
    after.authorUrl === before.authorUrl &&
    linksIn(after).every((link) => known.has(link))
  );
}

function add(db: Db, noteId: number, mention: Mention, isTrusted: boolean): Outcome {
  const isFull = (): boolean =>
    countMentions(db, 'pending') >= MAX_PENDING.total ||
    countMentions(db, 'pending', domainOf(mention.url)) >= MAX_PENDING.perDomain;
  if (!isTrusted && isFull()) return { state: 'failed', result: 'Too many mentions are waiting for approval.' };
  const status = isTrusted ? 'approved' : 'pending';
  insertMention(db, noteId, mention, status);
  if (isTrusted) advanceGeneration(db);
  return { state: 'done', result: `A new ${mention.type}, which ${STATUS_WORDS[status]}.` };
}

function update(db: Db, before: StoredMention, found: Mention, isTrusted: boolean): Outcome {
  // Anyone can redirect to a page. That must not make the redirect the source, which could later withdraw the mention.
  const source = found.source === found.url ? found.source : before.source;
  const after = { ...found, source, receivedAt: before.receivedAt };
  if (Object.entries(after).every(([name, value]) => Reflect.get(before, name) === value)) {
    return { state: 'done', result: `The ${after.type} is unchanged.` };
  }
  const isApproved = isTrusted || (before.status === 'approved' && isCoveredByApproval(before, after));
  const status = before.status === 'rejected' ? 'rejected' : isApproved ? 'approved' : 'pending';
  replaceMention(db, before.id, after, status);
  if (before.status === 'approved' || status === 'approved') advanceGeneration(db);
  return { state: 'done', result: `The ${after.type} was updated, and ${STATUS_WORDS[status]}.` };
}

/** Any page can be had under endless addresses, by adding a query or a fragment. That must not multiply its mention. */
function findVariant(db: Db, noteId: number, mention: Mention): StoredMention | undefined {
  const pathOf = ({ url }: Mention): string => new URL(url).pathname.replace(/\/+$/, '');
  return findIdentical(db, noteId, mention).find((known) => pathOf(known) === pathOf(mention));
}

/** Stores a verified mention, or updates it. Trust goes by where the page really is, so no redirect can lend it. */
export function recordMention(db: Db, noteId: number, mention: Mention): Outcome {
  const rule = ruleFor(db, domainOf(mention.url));
  if (rule === 'blocked') return BLOCKED;
  const isTrusted = rule === 'trusted';
  const before = findRepeated(db, noteId, mention);
  if (before) return update(db, before, mention, isTrusted);
  const variant = findVariant(db, noteId, mention);
  if (!variant) return add(db, noteId, mention, isTrusted);
  // The shorter address is taken to be the page's own.
  if (mention.url.length < variant.url.length) return update(db, variant, mention, isTrusted);
  return { state: 'skipped', result: `This ${mention.type} is already here under another address.` };
}

/** Removes the mention of a page that is gone, or that has lost the link. */
export function withdrawMention(
  db: Db,
  noteId: number,
  claim: Pick<Mention, 'source' | 'target' | 'url'>,
  reason: 'gone' | 'unlinked',
): Outcome {
  const why = reason === 'gone' ? 'The source is gone' : 'The source does not link to the note';
  const mention = findRepeated(db, noteId, claim);
  // Otherwise anyone could remove a mention by naming the note in a spelling that its page never used.
  if (!mention || (reason === 'unlinked' && mention.target !== claim.target)) {
    return { state: 'skipped', result: `${why}.` };
  }
  if (mention.status === 'rejected') return { state: 'skipped', result: `${why}. Its mention stays rejected.` };
  removeMention(db, mention.id);
  if (mention.status === 'approved') advanceGeneration(db);
  return { state: 'done', result: `${why}, so its ${mention.type} was removed.` };
}
