import type { Context } from '../../../base/context.js';
import type { Db } from '../../../base/db/db.js';
import { recordEvent } from '../../../core/activity/record.js';
import { actorUrl } from '../addresses.js';
import { answerFollow } from '../outgoing/deliveries.js';
import { countFollowers, endFollow, findFollower, storeFollower } from '../stored/followers.js';
import { readIdentity } from '../stored/identity.js';
import { isWithdrawn, markReceived, markWithdrawn, receivedVersion } from '../stored/received.js';
import { idOf } from '../vocabulary.js';
import type { Arrival, Effect } from './arrival.js';
import { loseFollow } from './follow-answers.js';
import { MAX_FOLLOWERS } from './limits.js';

/**
 * Whether this is the account's last word on following, which it then notes. Ids cannot tell: Pixelfed has one for all
 * of an account's follows, and Misskey one for all its undoings. So it goes by when each was signed.
 */
function takeAsLatest(db: Db, { sender, signedAt }: Arrival): boolean {
  if (signedAt < (receivedVersion(db, sender.id, 'follow') ?? 0)) return false;
  markReceived(db, sender.id, 'follow', signedAt);
  return true;
}

/** A repeat is accepted again: its server may have missed the answer. */
export function receiveFollow(context: Context, arrival: Arrival): Effect | undefined {
  const { db, urls } = context;
  const { id, activity, sender } = arrival;
  if (idOf(activity.object) !== actorUrl(urls)) return undefined;
  return () => {
    if (!takeAsLatest(db, arrival)) return;
    const before = findFollower(db, sender.id);
    const isWelcome = before || (!readIdentity(db).movedTo && countFollowers(db) < MAX_FOLLOWERS);
    if (before && before.followId !== id) markWithdrawn(db, sender.id, before.followId);
    if (isWelcome) storeFollower(db, sender.id, id);
    if (isWelcome && !before) recordEvent(db, { kind: 'follow', subject: `follow ${sender.id}`, account: sender.id });
    answerFollow(context, isWelcome ? 'Accept' : 'Reject', { ...sender, followId: id });
  };
}

/** The late `Undo` of an earlier follow leaves the present one standing. */
export function undoFollow(db: Db, arrival: Arrival, followId: string): void {
  const { id: account } = arrival.sender;
  const isOfEarlier = findFollower(db, account)?.followId !== followId && isWithdrawn(db, account, followId);
  if (!isOfEarlier && takeAsLatest(db, arrival)) endFollow(db, account);
}

export function receiveBlock({ db, urls }: Context, arrival: Arrival): Effect | undefined {
  if (idOf(arrival.activity.object) !== actorUrl(urls)) return undefined;
  return () => {
    if (!takeAsLatest(db, arrival)) return;
    endFollow(db, arrival.sender.id);
    loseFollow(db, arrival.sender.id, 'They blocked this site.');
  };
}
