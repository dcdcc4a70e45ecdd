import type { Context } from '../../../base/context.js';
import type { Source } from '../../../core/following/source.js';
import { changeSource, findSourceAt, removeSource } from '../../../core/following/store.js';
import { writeCache } from '../../../core/reader/cache/cache.js';
import type { Post } from '../../../core/reader/post.js';
import { findSourcePost, storePosts } from '../../../core/reader/store.js';
import { cleanFeedPost } from '../posts.js';
import type { Feed } from '../reading/read-feed.js';
import { sortPosts } from './news.js';
import { type FeedState, storeState } from './state.js';

/** The source with the name and address that its feed has now. Undefined if that turns out to be followed already. */
export async function updateSource(
  { db }: Context,
  source: Source,
  changes: Partial<Source>,
): Promise<Source | undefined> {
  const { id, address } = { ...source, ...changes };
  if (Object.entries(changes).every(([name, value]) => source[name as keyof Source] === value)) return source;
  return db.write(() => {
    if ((findSourceAt(db, 'feed', address)?.id ?? id) === id) return changeSource(db, id, changes);
    removeSource(db, id);
    return undefined;
  });
}

/** The validators are stored with the posts, so that a failure between the two loses none. */
export async function takeIn(
  context: Context,
  source: Source,
  feed: Feed,
  before: FeedState,
  after: FeedState,
): Promise<void> {
  const { fresh, edited, seen } = sortPosts(feed.posts, before);
  const [news, edits]: [Post[], Post[]] = [[], []];
  for (const post of fresh) news.push(await cleanFeedPost(feed, post));
  for (const post of edited) edits.push(await cleanFeedPost(feed, post));
  await writeCache(context, (cache) => {
    const arrivals = edits.flatMap((post) => {
      const stored = findSourcePost(cache, source, post.key);
      return stored ? { post: { ...post, publishedAt: stored.publishedAt } } : [];
    });
    storePosts(cache, source, [...arrivals, ...news.map((post) => ({ post }))], { isFilledIn: !before.workedAt });
    storeState(cache, source, { ...after, seen });
  });
}
