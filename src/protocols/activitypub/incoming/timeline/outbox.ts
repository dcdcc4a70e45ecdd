import type { Context } from '../../../../base/context.js';
import { UserError } from '../../../../base/errors.js';
import type { Source } from '../../../../core/following/source.js';
import { cleanPost } from '../../../../core/reader/clean/post.js';
import type { Post } from '../../../../core/reader/post.js';
import { actorUrl } from '../../addresses.js';
import { readAccount } from '../../network/actors.js';
import { discoverDocument, fetchDocument } from '../../network/documents.js';
import { type Document, idOf, isDocument, isSameOrigin, listOf, typeOf } from '../../vocabulary.js';
import { ownPost } from '../responses.js';
import { type Authored, authorOf } from './origin.js';
import { isForFollowers, readPost } from './post.js';
import { keepBoost, keepOwnPost } from './receive.js';

const [FILLED_IN, PREVIEWED] = [10, 3];

/** The newest first. A page's id is often not the address that it was asked by. */
async function latestActivities(context: Context, actor: Document, signal?: AbortSignal): Promise<Document[]> {
  const open = async (value: unknown): Promise<Document | undefined> => {
    if (isDocument(value) && (value.orderedItems ?? value.items)) return value;
    return isSameOrigin(idOf(value), idOf(actor)) ? discoverDocument(context, idOf(value), signal) : undefined;
  };
  const outbox = await open(actor.outbox);
  const page = outbox?.first ? await open(outbox.first) : outbox;
  return listOf(page?.orderedItems ?? page?.items).filter(isDocument);
}

/** Of up to `count` activities, the account's own posts, and its boosts. */
async function readOutbox(
  context: Context,
  id: string,
  count: number,
  signal?: AbortSignal,
): Promise<{ own: Authored[]; boosts: Document[] }> {
  const actor = await fetchDocument(context, id, signal);
  const account = readAccount(actor);
  const activities = await latestActivities(context, actor, signal);
  const own: Authored[] = [];
  for (const activity of activities.filter((each) => typeOf(each) === 'Create').slice(0, count)) {
    signal?.throwIfAborted();
    const object = await ownPost(context, account, activity.object).catch(() => undefined);
    if (object && isForFollowers(object, actorUrl(context.urls)))
      own.push({ object, author: authorOf(context, account) });
  }
  return { own, boosts: activities.slice(0, count).filter((each) => typeOf(each) === 'Announce') };
}

/** For a look before following. Empty if its server shows none. */
export async function latestPosts(context: Context, id: string): Promise<Post[]> {
  try {
    const { own } = await readOutbox(context, id, PREVIEWED);
    return await Promise.all(own.map(({ object, author }) => cleanPost(readPost(object, author))));
  } catch (error) {
    if (error instanceof UserError) return [];
    throw error;
  }
}

/** A server sends only what is posted from now on. */
export async function fillIn(context: Context, source: Source, signal: AbortSignal): Promise<void> {
  const { own, boosts } = await readOutbox(context, source.address, FILLED_IN, signal);
  // The oldest first: many servers give times in whole seconds, and of two with one time the later stored is on top.
  for (const { object, author } of own.toReversed()) {
    await keepOwnPost(context, source, readPost(object, author), object, true);
  }
  for (const activity of boosts) await keepBoost(context, source, activity, true);
}
