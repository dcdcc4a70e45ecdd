import type { Context } from '../../../base/context.js';
import type { Outcome, Payloads } from '../../../base/jobs/job.js';
import { fetchAccount } from '../network/actors.js';
import { fetchDocument, NoDocument, skipOrRetry } from '../network/documents.js';
import { findAccount, findResponseAt, isBlocked, storeAccount } from '../stored/accounts.js';
import { type Document, idOf, idsOf, isPublic, isSameOrigin, typeOf } from '../vocabulary.js';
import { withdraw } from './changes.js';
import { MAX_ANCESTORS } from './limits.js';
import { sortOldMessage } from './old-messages.js';
import { placeOf, placeRepliesTo } from './placing.js';
import { keepPost, POST_TYPES } from './responses.js';

interface Fetched {
  post: Document;
  account: string;
}

/** Undefined if its server has it no more. */
async function fetchUnlessGone(context: Context, id: string, signal: AbortSignal): Promise<Document | undefined> {
  const post = await fetchDocument(context, id, signal).catch((error) => {
    if (!(error instanceof NoDocument && [404, 410].includes(error.status))) throw error;
  });
  return post && typeOf(post) !== 'Tombstone' ? post : undefined;
}

/** A post and those above it, the highest first, as far as one that has a place here. Empty if none has. */
async function threadDownTo(context: Context, last: Document, signal: AbortSignal): Promise<Fetched[]> {
  const { db, urls } = context;
  const thread: Fetched[] = [];
  for (let post: Document | undefined = last; post && POST_TYPES.includes(typeOf(post)) && isPublic(post); ) {
    const id = idOf(post);
    const account = idsOf(post.attributedTo).find((each) => isSameOrigin(each, id));
    if (!account || isBlocked(db, account)) break;
    thread.unshift({ post, account });
    if (placeOf(context, account, post)) return thread;
    const parent = idOf(post.inReplyTo);
    if (!parent || thread.length >= MAX_ANCESTORS || urls.routeOf(parent) !== undefined || isBlocked(db, parent)) break;
    post = await fetchUnlessGone(context, parent, signal);
  }
  return [];
}

async function keep(context: Context, { post, account }: Fetched, signal: AbortSignal): Promise<void> {
  const { db } = context;
  // The one above it may have been rejected.
  if (!placeOf(context, account, post)) return;
  const stored = findAccount(db, account);
  const author = stored ?? (await fetchAccount(context, account, undefined, signal));
  const effect = keepPost(context, author, post, findResponseAt(db, idOf(post)) !== undefined);
  await db.write(() => {
    if (!stored) storeAccount(db, author);
    effect?.();
    placeRepliesTo(context, idOf(post));
  });
}

async function bringInLine(
  context: Context,
  { id, isOld }: Payloads['fetch-post'],
  signal: AbortSignal,
): Promise<Outcome> {
  const { db } = context;
  const post = await fetchUnlessGone(context, id, signal);
  if (isOld) return sortOldMessage(context, post);
  // As a follower we are also shown a post that has been closed to the public.
  if (!post || !isPublic(post)) {
    const known = findResponseAt(db, id);
    if (known?.id !== id) return { state: 'skipped', result: 'The post is gone, or not public.' };
    await db.write(() => withdraw(db, known.account, id));
    return { state: 'done', result: 'The post is gone, so its response was removed.' };
  }
  const thread = await threadDownTo(context, post, signal);
  if (thread.length === 0) return { state: 'skipped', result: 'The post is no public response to a note here.' };
  for (const each of thread) await keep(context, each, signal);
  return { state: 'done', result: 'The post was read from its own server.' };
}

/** Asks a post's own server for it: another has passed it on, or an answer to it has come first. */
export function fetchPost(context: Context, payload: Payloads['fetch-post'], signal: AbortSignal): Promise<Outcome> {
  return bringInLine(context, payload, signal).catch(skipOrRetry);
}
