import type { Db } from '../../base/db/db.js';
import type { Outcome } from '../../base/jobs/job.js';
import { ruleFor } from './domains.js';
import { domainOf, type Mention, type StoredMention } from './mention.js';
import { addMention, BLOCKED, updateMention } from './record.js';
import { findByAddress, findIdentical, findRepeated, removeMention } from './store.js';

/** Anyone can redirect to a page. That must not make the redirect the source, which could later withdraw the mention. */
function update(db: Db, before: StoredMention, found: Mention, isTrusted: boolean): Outcome {
  return updateMention(
    db,
    before,
    { ...found, source: found.source === found.url ? found.source : before.source },
    isTrusted,
  );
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
  const way = findByAddress(db, noteId, mention.url)?.via ?? 'webmention';
  if (way !== 'webmention')
    return { state: 'skipped', result: `This ${mention.type} has already come by another way.` };
  const before = findRepeated(db, noteId, mention);
  if (before) return update(db, before, mention, isTrusted);
  const variant = findVariant(db, noteId, mention);
  if (!variant) return addMention(db, noteId, mention, isTrusted);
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
  removeMention(db, mention);
  return { state: 'done', result: `${why}, so its ${mention.type} was removed.` };
}
