import type { Context } from '../../base/context.js';
import { InvalidInput } from '../../base/errors.js';
import type { NewSource, Source } from '../../core/following/source.js';
import { addSource, changeSource, findSource, listSources, removeSource } from '../../core/following/store.js';
import { federates } from '../../core/settings/fediverse.js';
import { askToFollow, isAsked, unfollowAccount } from '../../protocols/activitypub/outgoing/follows.js';
import { findFeeds } from '../../protocols/feeds/finding/find.js';
import { reportDeadFeeds } from '../../protocols/feeds/refreshing/health.js';
import { refreshNow } from '../../protocols/feeds/refreshing/now.js';
import { sameAs } from './matching.js';

function ask(context: Context, source: Source): void {
  if (!federates(context)) throw new InvalidInput('add', 'Turn the fediverse on first, under Settings.');
  askToFollow(context, source);
}

/** Stores it at once. A feed is read, and an account asked, in the background. Doing it twice changes nothing. */
export function follow(context: Context, wanted: NewSource): Promise<Source> {
  const { db } = context;
  return db.write(() => {
    const state = wanted.kind === 'account' ? 'listed' : 'following';
    const source = sameAs(listSources(db), wanted) ?? addSource(db, { ...wanted, state });
    if (!isAsked(source)) ask(context, source);
    return findSource(db, source.id) ?? source;
  });
}

export async function unfollow(context: Context, sources: Source[]): Promise<void> {
  await context.db.write(() => {
    for (const source of sources) {
      if (source.kind === 'account') unfollowAccount(context, source);
      else removeSource(context.db, source.id);
    }
  });
  await reportDeadFeeds(context);
}

/** True if the outcome is known by now. */
export async function tryAgain(context: Context, source: Source): Promise<boolean> {
  if (source.kind === 'feed') return refreshNow(context, source);
  await context.db.write(() => ask(context, source));
  return false;
}

/** The source keeps its posts and the owner's choices. `typed` may be the address of the feed's site. */
export async function moveFeed(context: Context, { id }: Source, typed: string): Promise<void> {
  const { db } = context;
  const [{ address, home } = { address: typed, home: '' }] = await findFeeds(context, typed);
  await db.write(() => {
    const twin = sameAs(listSources(db), { kind: 'feed', address });
    if (twin && twin.id !== id) throw new InvalidInput('address', 'You follow that feed already.');
    changeSource(db, id, { address, page: home });
  });
  await reportDeadFeeds(context);
}
