import type { Context } from '../../../base/context.js';
import { actorUrl } from '../addresses.js';
import { answerFollow } from '../outgoing/deliveries.js';
import { countFollowers, findFollower, removeFollower, storeFollower } from '../stored/followers.js';
import { readIdentity } from '../stored/identity.js';
import { isWithdrawn, markWithdrawn } from '../stored/received.js';
import { idOf } from '../vocabulary.js';
import type { Arrival, Effect } from './arrival.js';
import { MAX_FOLLOWERS } from './limits.js';

/** Ends a follow for good, so that a late copy of its `Follow` does not bring it back. */
export function endFollow({ db }: Context, account: string): void {
  const follower = findFollower(db, account);
  if (follower) markWithdrawn(db, account, follower.followId);
  removeFollower(db, account);
}

export function receiveFollow(context: Context, { id, activity, sender }: Arrival): Effect | undefined {
  const { db, urls } = context;
  if (idOf(activity.object) !== actorUrl(urls)) return undefined;
  return () => {
    const before = findFollower(db, sender.id);
    if (isWithdrawn(db, sender.id, id) || before?.followId === id) return;
    const isWelcome = before || (!readIdentity(db).movedTo && countFollowers(db) < MAX_FOLLOWERS);
    if (before) markWithdrawn(db, sender.id, before.followId);
    if (isWelcome) storeFollower(db, sender.id, id);
    answerFollow(context, isWelcome ? 'Accept' : 'Reject', { ...sender, followId: id });
  };
}

export function receiveBlock(context: Context, { activity, sender }: Arrival): Effect | undefined {
  return idOf(activity.object) === actorUrl(context.urls) ? () => endFollow(context, sender.id) : undefined;
}
