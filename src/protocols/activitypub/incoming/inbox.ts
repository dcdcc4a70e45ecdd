import { hash } from 'node:crypto';
import type { FastifyReply, FastifyRequest } from 'fastify';
import type { Context } from '../../../base/context.js';
import { HttpError } from '../../../base/http/errors.js';
import { ROUTES } from '../addresses.js';
import { isBlocked, storeAccount, touchAccount } from '../stored/accounts.js';
import { welcomeBack } from '../stored/failures.js';
import { followsAccounts } from '../stored/follow-requests.js';
import { markReceived, receivedVersion } from '../stored/received.js';
import { type Document, idOf, isSameOrigin, parseDocument, typeOf } from '../vocabulary.js';
import { type Receiver, requireOwn } from './arrival.js';
import { receiveDelete, receiveUndo, receiveUpdate } from './changes.js';
import { receiveFollowAnswer, receiveMove } from './follow-answers.js';
import { receiveBlock, receiveFollow } from './follows.js';
import { receiveForwarded } from './forwarded.js';
import { spend } from './limits.js';
import { receiveQuoteRequest } from './quotes.js';
import { receiveReaction } from './reactions.js';
import { logRefusal } from './refusals.js';
import { receiveFlag } from './reports.js';
import { receivePost } from './responses.js';
import { isStranger, verifySender } from './sender.js';
import { readSignature } from './signature.js';
import { fetchLater } from './turned-away.js';
import { receiveVerdict } from './verdicts.js';

const receiveAnswer: Receiver = (context, arrival) =>
  receiveFollowAnswer(context, arrival) ?? receiveVerdict(context, arrival);

const RECEIVERS = new Map<string, Receiver>([
  ['Follow', receiveFollow],
  ['Block', receiveBlock],
  ['Create', receivePost],
  ['Like', receiveReaction],
  ['EmojiReact', receiveReaction],
  ['Announce', receiveReaction],
  ['QuoteRequest', receiveQuoteRequest],
  ['Accept', receiveAnswer],
  ['Reject', receiveAnswer],
  ['Move', receiveMove],
  ['Flag', receiveFlag],
  ['Update', receiveUpdate],
  ['Undo', receiveUndo],
  ['Delete', receiveDelete],
]);

/** Some servers send these word for word a second time and mean it, so only a repeat of the signature is one. */
const MAY_RECUR = ['Follow', 'Undo', 'Block'];

/**
 * Servers tell the whole world of deleted accounts, whose keys are gone. A refusal would only bring retries. And a
 * blocked stranger has nothing here to delete.
 */
function isStrangersNews(context: Context, activity: Document, actor: string): boolean {
  if (!['Delete', 'Update'].includes(typeOf(activity)) || !isStranger(context, actor)) return false;
  return idOf(activity.object) === actor || isBlocked(context.db, actor);
}

async function takeIn(context: Context, request: FastifyRequest, body: Buffer): Promise<void> {
  const { db, urls } = context;
  const activity = parseDocument(body);
  const [id, actor, type] = [idOf(activity?.id), idOf(activity?.actor), typeOf(activity)];
  if (!activity || !actor || !type) throw new HttpError(400, 'Send an activity as JSON, with a type and an actor.');
  if (isStrangersNews(context, activity, actor)) return;
  const signature = await readSignature(request.raw, body, urls.absolute(ROUTES.inbox));
  if (!id) throw new HttpError(400, 'The activity needs an id that is a web address.');
  requireOwn({ id: actor }, id);
  const receive = RECEIVERS.get(type);
  // A blocked sender is not told, and can still take back what it has sent.
  const isShutOut = (): boolean => type !== 'Delete' && type !== 'Undo' && isBlocked(db, actor);
  if (!receive) return;
  if (isShutOut()) return logRefusal(context, request, new HttpError(202, 'The account or its domain is blocked.'));
  if (!isSameOrigin(signature.keyId, actor)) return receiveForwarded(context, request.ip, activity, signature);

  const sender = await verifySender(context, request.ip, actor, signature).catch(async (error) => {
    if (error instanceof HttpError && error.statusCode === 503) await fetchLater(context, activity);
    throw error;
  });
  spend(context, 'activities', actor);
  await welcomeBack(db, sender);
  const fingerprint = hash('sha256', MAY_RECUR.includes(type) ? Buffer.concat([body, signature.bytes]) : body);
  const isRepeat = (): boolean => receivedVersion(db, actor, fingerprint) !== undefined;
  if (isRepeat()) return;
  const arrival = { id, activity, sender, signedAt: signature.signedAt };
  if (followsAccounts(db) && !isShutOut())
    await (await import('./timeline/receive.js')).receiveForTimeline(context, arrival);
  const effect = await receive(context, arrival);
  if (!effect) return;
  await db.write(() => {
    if (isRepeat()) return;
    markReceived(db, actor, fingerprint);
    if (sender.isFetched || !touchAccount(db, actor)) storeAccount(db, sender);
    // Only now may it be known whose account this is.
    if (!sender.isFetched || !isShutOut()) effect();
  });
}

/** The 202 is sent once the change is on disk, so nothing that was accepted can be lost. */
export async function receiveActivity(
  context: Context,
  request: FastifyRequest,
  reply: FastifyReply,
): Promise<FastifyReply> {
  await takeIn(context, request, Buffer.isBuffer(request.body) ? request.body : Buffer.alloc(0));
  return reply.code(202).send();
}
