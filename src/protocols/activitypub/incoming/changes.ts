import type { Context } from '../../../base/context.js';
import type { Db } from '../../../base/db/db.js';
import { withdrawAccount, withdrawResponse } from '../../../core/responses/from-accounts.js';
import { actorUrl } from '../addresses.js';
import { readAccount } from '../network/actors.js';
import { removeAccount, storeAccount } from '../stored/accounts.js';
import { endFollow, findFollower } from '../stored/followers.js';
import { removeQuote } from '../stored/quotes.js';
import { markWithdrawn } from '../stored/received.js';
import { idOf, isDocument, listOf, typeOf } from '../vocabulary.js';
import { type Arrival, type Effect, requireOwn } from './arrival.js';
import { loseFollow } from './follow-answers.js';
import { undoFollow } from './follows.js';
import { receivePost } from './responses.js';

/** It is remembered even if nothing has that id, because an `Undo` can overtake its `Like`. */
export function withdraw(db: Db, account: string, id: string): void {
  markWithdrawn(db, account, id);
  withdrawResponse(db, account, id);
  removeQuote(db, account, id);
}

/** A deleted account takes all with it that it sent. */
export function forgetAccount(db: Db, id: string): void {
  endFollow(db, id);
  loseFollow(db, id, 'The account was deleted.');
  withdrawAccount(db, id);
  removeAccount(db, id);
}

export function receiveUndo({ db, urls }: Context, arrival: Arrival): Effect | undefined {
  const { activity, sender } = arrival;
  const [object] = listOf(activity.object);
  const id = idOf(object);
  // Some servers do not keep the id of their Follow, and make up a new one or give none.
  const isUnfollow = isDocument(object) && typeOf(object) === 'Follow' && idOf(object.object) === actorUrl(urls);
  if (isDocument(object) && object.actor && idOf(object.actor) !== sender.id) return undefined;
  if (id || !isUnfollow) requireOwn(sender, id);
  return () => {
    if (isUnfollow || findFollower(db, sender.id)?.followId === id) undoFollow(db, arrival, id);
    else withdraw(db, sender.id, id);
  };
}

export function receiveDelete({ db }: Context, { activity, sender }: Arrival): Effect {
  const id = idOf(activity.object);
  requireOwn(sender, id);
  return () => (id === sender.id ? forgetAccount(db, id) : withdraw(db, sender.id, id));
}

export async function receiveUpdate(context: Context, arrival: Arrival): Promise<Effect | undefined> {
  const { activity, sender } = arrival;
  const [object] = listOf(activity.object);
  if (idOf(object) !== sender.id) return receivePost(context, arrival);
  if (!isDocument(object) || !idOf(object.inbox)) return undefined;
  const account = readAccount(object, sender.keyId);
  const { keyId, publicKey } = account.publicKey ? account : sender;
  return () => storeAccount(context.db, { ...account, keyId, publicKey });
}
