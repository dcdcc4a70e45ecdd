import type { Context } from '../../../../base/context.js';
import { UserError } from '../../../../base/errors.js';
import type { Source } from '../../../../core/following/source.js';
import { changeSource } from '../../../../core/following/store.js';
import { useCache, writeCache } from '../../../../core/reader/cache/cache.js';
import { cleanPost } from '../../../../core/reader/clean/post.js';
import type { Post } from '../../../../core/reader/post.js';
import {
  amendPost,
  findAccountPost,
  holdsPost,
  storePosts,
  withdrawBoost,
  withdrawPost,
} from '../../../../core/reader/store.js';
import { actorUrl } from '../../addresses.js';
import { isWithdrawn } from '../../stored/received.js';
import { type Document, idOf, idsOf, isDocument, isSameOrigin, listOf, typeOf } from '../../vocabulary.js';
import type { Arrival } from '../arrival.js';
import { acceptFollow, askedSource } from '../follow-answers.js';
import { timeOf } from '../reading.js';
import { ownPost } from '../responses.js';
import { lacksCited, stampOf } from './citing.js';
import { addErrand } from './errands.js';
import { authorOf } from './origin.js';
import { isForFollowers, readPost } from './post.js';

/** An edit keeps the copies that were fetched. New counts in a poll are no edit. */
export function amended(before: Post | undefined, post: Post): Post {
  if (!before) return post;
  const isSame = (['title', 'html', 'warning'] as const).every((name) => before[name] === post[name]);
  return {
    ...post,
    isPrivate: post.isPrivate || before.isPrivate,
    editedAt: post.poll && isSame ? before.editedAt : post.editedAt,
    parent: before.parent ?? post.parent,
  };
}

/** Stores an account's own post, or takes its edit in. Without a `source`, it is only an edit. */
export async function keepOwnPost(
  context: Context,
  source: Source | undefined,
  post: Post,
  object: Document,
  isFilledIn = false,
): Promise<void> {
  const clean = await cleanPost(post);
  await writeCache(context, (cache) => {
    const before = findAccountPost(cache, clean.key);
    const isOlder = (clean.editedAt ?? 0) < (before?.editedAt ?? 0);
    const isAnothers = before && before.author.account !== clean.author.account;
    if (isAnothers || isWithdrawn(context.db, clean.author.account, clean.key)) return;
    const latest = before && isOlder ? before : amended(before, clean);
    if (source) storePosts(cache, source, [{ post: latest }], { isFilledIn });
    amendPost(cache, latest);
    const cited = [latest.quote, latest.parent].find((each) => each && !each.post);
    if (lacksCited(latest))
      addErrand(cache, source?.id ?? 0, { do: 'cite', id: latest.key, stamp: stampOf(object) }, cited?.url);
  });
}

/** Has a post that we hold read again from its own server, on somebody's word that it has changed. */
export async function checkLater(context: Context, id: string): Promise<void> {
  if (useCache(context, (cache) => holdsPost(cache, id))) {
    await writeCache(context, (cache) => addErrand(cache, 0, { do: 'check', id }));
  }
}

/** A forum passes on all that happens in it. Only its new topics are wanted, and the changes of those. */
export async function keepBoost(
  context: Context,
  source: Source,
  activity: Document,
  isFilledIn = false,
): Promise<void> {
  const [given] = listOf(activity.object);
  const isActivity = isDocument(given) && given.object !== undefined;
  const [object] = isActivity ? listOf(given.object) : [given];
  const id = idOf(object);
  if (!id || context.urls.routeOf(id) !== undefined) return;
  if (isActivity && /^(Update|Delete|Remove)$/.test(typeOf(given))) return checkLater(context, id);
  if (isActivity && (typeOf(given) !== 'Create' || (isDocument(object) && object.inReplyTo))) return;
  const boost = { id: idOf(activity), at: timeOf(activity.published) ?? Date.now() };
  if (boost.id)
    await writeCache(context, (cache) => addErrand(cache, source.id, { do: 'boost', id, boost, isFilledIn }));
}

/** A server sends a post that does not name us only to followers, so its `Accept` was lost. */
async function followedSource({ db, urls }: Context, { activity, sender }: Arrival): Promise<Source | undefined> {
  const source = askedSource(db, sender.id);
  if (source?.state !== 'requested') return source;
  const [object] = listOf(activity.object);
  const named = [activity, object].filter(isDocument).flatMap(({ to, cc, tag, inReplyTo }) => [to, cc, tag, inReplyTo]);
  const isAboutUs = [...named, object].flatMap(idsOf).some((id) => urls.routeOf(id) !== undefined);
  if (isAboutUs || !source.followId) return undefined;
  await db.write(() => [askedSource(db, sender.id)].map((latest) => latest && acceptFollow(db, latest)));
  return source;
}

async function receivePost(context: Context, arrival: Arrival): Promise<void> {
  const { activity, sender } = arrival;
  const isNew = typeOf(activity) === 'Create';
  const source = isNew ? await followedSource(context, arrival) : undefined;
  if (!source && (isNew || !useCache(context, (cache) => holdsPost(cache, idOf(activity.object))))) return;
  const object = await ownPost(context, sender, activity.object);
  if (!object || !isForFollowers(object, actorUrl(context.urls))) return;
  await keepOwnPost(context, source, readPost(object, authorOf(context, sender)), object);
}

async function receiveDelete(context: Context, { activity, sender }: Arrival): Promise<void> {
  const id = idOf(activity.object);
  if (!isSameOrigin(id, sender.id) || !useCache(context, (cache) => holdsPost(cache, id))) return;
  await writeCache(context, (cache) => {
    if ((findAccountPost(cache, id)?.author.account ?? sender.id) === sender.id) withdrawPost(cache, id);
  });
}

async function takeIn(context: Context, arrival: Arrival): Promise<void> {
  const { db } = context;
  const { activity, sender } = arrival;
  const [type, known] = [typeOf(activity), askedSource(db, sender.id)];
  if (known && (known.name !== sender.name || known.handle !== sender.handle)) {
    await db.write(() => changeSource(db, known.id, { name: sender.name, handle: sender.handle }));
  }
  if (type === 'Create' || type === 'Update') return receivePost(context, arrival);
  if (type === 'Delete') return receiveDelete(context, arrival);
  if (type === 'Undo' && known)
    return writeCache(context, (cache) => withdrawBoost(cache, known, idOf(activity.object)));
  const source = type === 'Announce' && (await followedSource(context, arrival));
  if (source) await keepBoost(context, source, activity);
}

/** The timeline's share of an activity. Trouble with the cache does not keep the rest of it from taking effect. */
export async function receiveForTimeline(context: Context, arrival: Arrival): Promise<void> {
  await takeIn(context, arrival).catch((error) => {
    const level = error instanceof UserError ? 'debug' : 'error';
    context.log[level]({ err: error }, 'An activity did not reach the timeline');
  });
}
