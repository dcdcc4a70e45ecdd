// What becomes of our own follows.
import type { Context } from '../../../base/context.js';
import type { Db } from '../../../base/db/db.js';
import { UserError } from '../../../base/errors.js';
import { HttpError } from '../../../base/http/errors.js';
import { reportFailure } from '../../../core/activity/failures.js';
import { nameOfSource, type Source } from '../../../core/following/source.js';
import { findSourceAt } from '../../../core/following/store.js';
import { actorUrl } from '../addresses.js';
import { readAccount } from '../network/actors.js';
import { isPassing } from '../network/documents.js';
import { movedActor } from '../outgoing/follow-account.js';
import { followMove, isAsked, setStanding } from '../outgoing/follows.js';
import { idOf, isDocument, listOf, typeOf } from '../vocabulary.js';
import type { Arrival, Effect } from './arrival.js';

export function askedSource(db: Db, account: string): Source | undefined {
  const source = findSourceAt(db, 'account', account);
  return source && isAsked(source) ? source : undefined;
}

export function acceptFollow(db: Db, source: Source): void {
  setStanding(db, source, 'following', source.remark, source.followId);
}

/** Nothing more will come from them, which the owner would otherwise never notice. */
export function loseFollow(db: Db, account: string, why: string): void {
  const source = askedSource(db, account);
  if (!source) return;
  setStanding(db, source, 'refused', why);
  const headline = `You ${source.state === 'following' ? 'no longer' : 'cannot'} follow ${nameOfSource(source)}.`;
  reportFailure(db, `follow ${source.id}`, { headline, detail: why, route: '/admin/following' });
}

/** Some servers do not keep the id of our `Follow`, and make one up. An earlier id of ours is an answer that came late. */
function isAboutFollow({ urls }: Context, { activity }: Arrival, { address, followId }: Source): boolean {
  const [object] = listOf(activity.object);
  const [id, us] = [idOf(object), actorUrl(urls)];
  if (!followId || id.startsWith(`${us}#`)) return followId !== '' && id === followId;
  return (
    isDocument(object) && typeOf(object) === 'Follow' && idOf(object.actor) === us && idOf(object.object) === address
  );
}

/** An `Accept` or `Reject` of our follow. */
export function receiveFollowAnswer(context: Context, arrival: Arrival): Effect | undefined {
  const { db } = context;
  const { activity, sender } = arrival;
  const answered = (): Source | undefined =>
    [askedSource(db, sender.id)].find((source) => source && isAboutFollow(context, arrival, source));
  if (!answered()) return undefined;
  return () => {
    const source = answered();
    if (source && typeOf(activity) === 'Accept') acceptFollow(db, source);
    else if (source?.state === 'following') loseFollow(db, sender.id, 'They removed you from their followers.');
    else if (source) loseFollow(db, sender.id, 'They turned your request down.');
  };
}

export async function receiveMove(context: Context, { activity, sender }: Arrival): Promise<Effect | undefined> {
  const { db } = context;
  const to = idOf(activity.target);
  if (!askedSource(db, sender.id) || idOf(activity.object) !== sender.id || !to || to === sender.id) return undefined;
  const target = await movedActor(context, sender.id, to)
    .then((actor) => actor && readAccount(actor))
    .catch((error) => {
      if (isPassing(error)) throw new HttpError(503, 'The new account could not be fetched.', { cause: error });
      if (!(error instanceof UserError)) throw error;
    });
  if (!target) return undefined;
  return () => {
    const source = askedSource(db, sender.id);
    if (source) followMove(context, source, target);
  };
}
