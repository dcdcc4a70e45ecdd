import type { Db } from '../../base/db/db.js';
import type { Outcome } from '../../base/jobs/job.js';
import { vouchedAuthor } from '../people/addresses.js';
import { attribute } from './authors.js';
import { ruleForAuthor } from './domains.js';
import { addResponse, BLOCKED, updateResponse } from './record.js';
import type { Response, StoredResponse } from './response.js';
import { findByAddress, findIdentical, findRepeated, removeResponse } from './store.js';

/** Anyone can redirect to a page. That must not make the redirect the source, which could later withdraw the response. */
function update(db: Db, before: StoredResponse, found: Response, isTrusted: boolean): Outcome {
  return updateResponse(
    db,
    before,
    { ...found, source: found.source === found.url ? found.source : before.source },
    isTrusted,
  );
}

/** Any page can be had under endless addresses, by adding a query or a fragment. That must not multiply its response. */
function findVariant(db: Db, noteId: number, response: Response): StoredResponse | undefined {
  const pathOf = ({ url }: Response): string => new URL(url).pathname.replace(/\/+$/, '');
  return findIdentical(db, noteId, response).find((known) => pathOf(known) === pathOf(response));
}

/** Stores a verified response, or updates it. Trust goes by where the page really is, so no redirect can lend it. */
export function recordPageResponse(db: Db, noteId: number, found: Response): Outcome {
  const { response, person } = attribute(db, { ...found, account: vouchedAuthor(found.url, found.authorUrl) });
  const rule = ruleForAuthor(db, person, response.url);
  if (rule === 'blocked') return BLOCKED;
  const isTrusted = rule === 'trusted';
  const way = findByAddress(db, noteId, response.url)?.via ?? 'webmention';
  if (way !== 'webmention')
    return { state: 'skipped', result: `This ${response.type} has already come by another way.` };
  const before = findRepeated(db, noteId, response);
  if (before) return update(db, before, response, isTrusted);
  const variant = findVariant(db, noteId, response);
  if (!variant) return addResponse(db, noteId, response, isTrusted);
  // The shorter address is taken to be the page's own.
  if (response.url.length < variant.url.length) return update(db, variant, response, isTrusted);
  return { state: 'skipped', result: `This ${response.type} is already here under another address.` };
}

/** Removes the response of a page that is gone, or that has lost the link. */
export function withdrawPageResponse(
  db: Db,
  noteId: number,
  claim: Pick<Response, 'source' | 'target' | 'url'>,
  reason: 'gone' | 'unlinked',
): Outcome {
  const why = reason === 'gone' ? 'The source is gone' : 'The source does not link to the note';
  const response = findRepeated(db, noteId, claim);
  // Otherwise anyone could remove a response by naming the note in a spelling that its page never used.
  if (!response || (reason === 'unlinked' && response.target !== claim.target)) {
    return { state: 'skipped', result: `${why}.` };
  }
  if (response.status === 'rejected') return { state: 'skipped', result: `${why}. Its mention stays rejected.` };
  removeResponse(db, response);
  return { state: 'done', result: `${why}, so its ${response.type} was removed.` };
}
