import type { Context } from '../../base/context.js';
import type { Outcome, Payloads } from '../../base/jobs/job.js';
import { failOrRetry, isSuccess } from '../../base/jobs/peer-answer.js';
import { isReachable } from '../../core/notes/visibility.js';
import { ruleFor } from '../../core/responses/domains.js';
import { recordPageResponse, withdrawPageResponse } from '../../core/responses/from-pages.js';
import { isPlainUrl } from '../../core/responses/plain-url.js';
import { BLOCKED } from '../../core/responses/record.js';
import { domainOf } from '../../core/responses/response.js';
import { examineSource, fetchPage } from './source.js';
import { findTargetNote } from './target-note.js';

const HIDDEN: Outcome = { state: 'skipped', result: 'The note is no longer public.' };

/** Fetches a source and brings its mention in line with what is there. */
export async function verifyWebmention(
  context: Context,
  { source, target }: Payloads['verify-webmention'],
  signal: AbortSignal,
): Promise<Outcome> {
  const { db, urls } = context;
  if (ruleFor(db, domainOf(source)) === 'blocked') return BLOCKED;
  const page = await fetchPage(context, source, signal);
  // The fragment tells apart the comments on one page.
  const url = page.url + new URL(source).hash;
  if (urls.routeOf(url) !== undefined) return { state: 'skipped', result: 'The source leads back to this site.' };
  if (!isPlainUrl(url)) return { state: 'failed', result: 'The source leads to an address that is too long.' };

  // A note that was made private answers 404, here and on most sites.
  const isGone = page.status === 410 || page.status === 404;
  if (!isGone && !isSuccess(page)) return failOrRetry('The source', page);
  const finding = isGone ? 'gone' : await examineSource(context, page, { url, target }, signal);

  signal.throwIfAborted();
  return db.write(() => {
    const note = findTargetNote(context, target);
    if (!note) return HIDDEN;
    if (typeof finding === 'string') return withdrawPageResponse(db, note.id, { source, target, url }, finding);
    if (!isReachable(note)) return HIDDEN;
    return recordPageResponse(db, note.id, { ...finding, source, target, url, receivedAt: Date.now() });
  });
}
