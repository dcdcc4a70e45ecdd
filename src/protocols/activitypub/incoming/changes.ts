import type { Context } from '../../../base/context.js';
import { withdrawAccount, withdrawResponse } from '../../../core/responses/from-accounts.js';
import { actorUrl } from '../addresses.js';
import { readAccount } from '../network/actors.js';
import { removeAccount, storeAccount } from '../stored/accounts.js';
import { findFollower } from '../stored/followers.js';
import { removeQuote } from '../stored/quotes.js';
import { isWithdrawn, markWithdrawn } from '../stored/received.js';
import { idOf, isDocument, listOf, typeOf } from '../vocabulary.js';
import { type Arrival, type Effect, requireOwn } from './arrival.js';
import { endFollow } from './follows.js';
import { receivePost } from './responses.js';

/** It is remembered even if nothing has that id, because an `Undo` can overtake its `Like`. */
function withdraw({ db }: Context, account: string, id: string): void {
  markWithdrawn(db, account, id);
  withdrawResponse(db, account, id);
  removeQuote(db, account, id);
}

export function receiveUndo(context: Context, { activity, sender }: Arrival): Effect | undefined {
  const { db, urls } = context;
  const [object] = listOf(activity.object);
  const id = idOf(object);
  // Some servers do not keep the id of their Follow, and make up a new one or give none.
  const isUnfollow = isDocument(object) && typeOf(object) === 'Follow' && idOf(object.object) === actorUrl(urls);
  if (isDocument(object) && object.actor && idOf(object.actor) !== sender.id) return undefined;
  if (id || !isUnfollow) requireOwn(sender, id);
  return () => {
    if (id && isWithdrawn(db, sender.id, id)) return;
    if (isUnfollow || findFollower(db, sender.id)?.followId === id) endFollow(context, sender.id);
    if (id) withdraw(context, sender.id, id);
  };
}

export function receiveDelete(context: Context, { activity, sender }: Arrival): Effect {
  const { db } = context;
  const id = idOf(activity.object);
  requireOwn(sender, id);
  if (id !== sender.id) return () => withdraw(context, sender.id, id);
  return () => {
    endFollow(context, id);
    withdrawAccount(db, id);
    removeAccount(db, id);
  };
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
