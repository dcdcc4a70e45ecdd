import type { Context } from '../../../../base/context.js';
import { UserError } from '../../../../base/errors.js';
import { MINUTE_MS } from '../../../../base/quantities.js';
import type { Source } from '../../../../core/following/source.js';
import { findSource } from '../../../../core/following/store.js';
import { useCache, writeCache } from '../../../../core/reader/cache/cache.js';
import { cleanPost } from '../../../../core/reader/clean/post.js';
import { amendPost, findAccountPost, storePosts, withdrawPost } from '../../../../core/reader/store.js';
import { isPassing, NoDocument } from '../../network/documents.js';
import { isWithdrawn } from '../../stored/received.js';
import { isPublic } from '../../vocabulary.js';
import { stampOf, withCited } from './citing.js';
import { type Errand, endErrand, type Waiting } from './errands.js';
import { fetchAuthored } from './origin.js';
import { fillIn } from './outbox.js';
import { readPost } from './post.js';
import { keepOwnPost } from './receive.js';

const RETRY_DELAYS_MS = [MINUTE_MS, 10 * MINUTE_MS, 60 * MINUTE_MS];

type Of<Name> = Extract<Errand, { do: Name }>;

/** The copy in an `Announce` could say anything, so only the post's own server is believed. */
async function fetchBoost(context: Context, source: Source, errand: Of<'boost'>, signal: AbortSignal): Promise<void> {
  const { id, boost, isFilledIn } = errand;
  const { object, author } = await fetchAuthored(context, id, signal);
  if (!isPublic(object)) return;
  const post = await withCited(context, await cleanPost(readPost(object, author)), stampOf(object));
  await writeCache(context, (cache) => {
    if (!isWithdrawn(context.db, source.address, boost.id))
      storePosts(cache, source, [{ post, boost }], { isFilledIn });
  });
}

async function fetchCited(context: Context, { id, stamp }: Of<'cite'>): Promise<void> {
  const post = useCache(context, (cache) => findAccountPost(cache, id));
  if (!post) return;
  const { parent, quote } = await withCited(context, post, stamp, true);
  await writeCache(context, (cache) => {
    // It may have been edited meanwhile.
    const latest = findAccountPost(cache, id);
    if (latest) amendPost(cache, { ...latest, parent, quote: latest.quote && quote });
  });
}

async function check(context: Context, id: string, signal: AbortSignal): Promise<void> {
  try {
    const { object, author } = await fetchAuthored(context, id, signal);
    await keepOwnPost(context, undefined, readPost(object, author), object);
  } catch (error) {
    if (!(error instanceof NoDocument && [404, 410].includes(error.status))) throw error;
    await writeCache(context, (cache) => withdrawPost(cache, id));
  }
}

function perform(context: Context, { sourceId, errand }: Waiting, signal: AbortSignal): Promise<void> | undefined {
  if (errand.do === 'cite') return fetchCited(context, errand);
  if (errand.do === 'check') return check(context, errand.id, signal);
  const source = findSource(context.db, sourceId);
  if (source?.state !== 'following') return undefined;
  return errand.do === 'fill' ? fillIn(context, source, signal) : fetchBoost(context, source, errand, signal);
}

export async function runErrand(context: Context, waiting: Waiting, signal: AbortSignal): Promise<void> {
  let delayMs: number | undefined;
  try {
    await perform(context, waiting, signal);
  } catch (error) {
    if (signal.aborted) return;
    context.log[error instanceof UserError ? 'debug' : 'error'](
      { err: error },
      'A post for the timeline was not fetched',
    );
    if (isPassing(error)) delayMs = RETRY_DELAYS_MS[waiting.tries];
  }
  await writeCache(context, (cache) => endErrand(cache, waiting, delayMs));
}
