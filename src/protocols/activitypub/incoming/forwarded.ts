import type { Context } from '../../../base/context.js';
import { HttpError } from '../../../base/http/errors.js';
import { findResponseAt, isBlocked } from '../stored/accounts.js';
import { type Document, idOf, isDocument, listOf, typeOf } from '../vocabulary.js';
import { requireOwn } from './arrival.js';
import { askedSource } from './follow-answers.js';
import { spend, tooMany } from './limits.js';
import { verifySender } from './sender.js';
import type { Signature } from './signature.js';
import { wantPost } from './wanted-posts.js';

/** A key is a part of its actor, or on GoToSocial a path below it. */
function ownerOf({ keyId }: Signature): string {
  return idOf(keyId.replace(/#.*|\/main-key$/s, ''));
}

/**
 * A server passes on the replies to its own posts, with their edits and deletions, under its own signature. Nothing in
 * such an activity is believed: it only says which post to ask its own server for.
 */
export async function receiveForwarded(
  context: Context,
  client: string,
  activity: Document,
  signature: Signature,
): Promise<void> {
  const { db } = context;
  const [object] = listOf(activity.object);
  const [id, type, forwarder] = [idOf(object), typeOf(activity), ownerOf(signature)];
  if (!forwarder || !['Create', 'Update', 'Delete'].includes(type)) {
    throw new HttpError(403, 'The activity is not signed by its actor.');
  }
  requireOwn({ id: idOf(activity.actor) }, id);
  const mayBeReply = type !== 'Delete' && (!isDocument(object) || idOf(object.inReplyTo));
  const mayBeResponse = mayBeReply || findResponseAt(db, id);
  // Whoever boosted a post passes on its edits and its deletion.
  const mayBeBoosted = type !== 'Create' && askedSource(db, forwarder);
  if ((!mayBeResponse && !mayBeBoosted) || isBlocked(db, forwarder)) return;
  await verifySender(context, client, forwarder, signature);
  spend(context, 'activities', forwarder);
  if (mayBeBoosted) await (await import('./timeline/receive.js')).checkLater(context, id);
  if (mayBeResponse && !(await db.write(() => wantPost(context, id)))) throw tooMany('forwarded posts');
}
