import type { Context } from '../../../base/context.js';
import { OutboundError } from '../../../base/http/outbound/error.js';
import { deliverOutbound, type OutboundResponse } from '../../../base/http/outbound/fetch.js';
import { type Outcome, type Payloads, PeerUnavailable, TryLater } from '../../../base/jobs/job.js';
import { failOrRetry, isSuccess, mayPass } from '../../../base/jobs/peer-answer.js';
import { oneLine, shorten } from '../../../base/text.js';
import { findPrivateAnswer } from '../../../core/answers/private-answers.js';
import { findNote } from '../../../core/notes/store.js';
import { isPassing } from '../network/documents.js';
import { signedRequest } from '../network/signing.js';
import { isBlockedInbox } from '../stored/accounts.js';
import { clearFailure, failuresAt, isServersOwn, isSetAside, recordFailure } from '../stored/failures.js';
import { followersAtOwnInbox, removeFollower } from '../stored/followers.js';
import { findPost, isFederable } from '../stored/posts.js';
import { type Document, serialize } from '../vocabulary.js';
import { actorUpdate } from './actor.js';
import type { Message } from './deliveries.js';
import { privateObjectOf, wrapObject } from './object.js';
import { synchronizationHeaders } from './synchronization.js';

export const DELIVERY_TIMEOUT_MS = 10_000;
/** These speak of the whole server. A 500 may be about one activity. */
const SERVER_TROUBLE = [429, 502, 503, 504];

/** Undefined if the post has been withdrawn since. */
function activityOf(context: Context, message: Message): Document | undefined {
  if ('activity' in message) return message.activity;
  if ('actor' in message) return actorUpdate(context);
  if ('answer' in message) {
    const answer = findPrivateAnswer(context.db, message.answer);
    return answer && wrapObject('Create', privateObjectOf(context, answer));
  }
  const post = findPost(context.db, message.post);
  if (!post?.document || !isFederable(findNote(context.db, post.noteId))) return undefined;
  return post.type === 'Object' ? wrapObject(message.type, post.document) : post.document;
}

/** A 401 is tried again: most often that server could not fetch our key just then. */
function outcomeOf(host: string, answer: OutboundResponse): Outcome {
  const { status } = answer;
  if (isSuccess(answer)) return { state: 'done', result: `${host} answered ${status}.` };
  try {
    return failOrRetry(host, answer, status === 401 || (mayPass(status) && status !== 501));
  } catch (error) {
    const isServers = error instanceof TryLater && SERVER_TROUBLE.includes(status);
    throw isServers ? new PeerUnavailable(error.message, error.delayMs) : error;
  }
}

/** Only trouble that may pass, at an inbox that the server itself named, counts against the whole server. */
async function blame({ db }: Context, inbox: string, result: string, isTrouble: boolean): Promise<'server' | 'inbox'> {
  const isServers = isTrouble && isServersOwn(db, inbox);
  await db.write(() => recordFailure(db, isServers ? new URL(inbox).host : inbox, shorten(oneLine(result), 300)));
  return isServers ? 'server' : 'inbox';
}

export async function deliverActivity(
  context: Context,
  { inbox, ...message }: Payloads['deliver-activity'],
  signal: AbortSignal,
): Promise<Outcome> {
  const { db } = context;
  const failures = failuresAt(db, inbox);
  const dead = failures.find(isSetAside);
  if (dead) return { state: 'skipped', result: `${dead.host} is set aside as dead.` };
  const isOwnWords = 'post' in message || 'answer' in message;
  if (isOwnWords && isBlockedInbox(db, inbox)) return { state: 'skipped', result: 'You have blocked them.' };
  const activity = activityOf(context, message);
  if (!activity) return { state: 'skipped', result: 'The note was withdrawn before this was sent.' };

  try {
    // A redirect is followed as a POST, and signed again.
    const request = signedRequest(context, serialize(activity), synchronizationHeaders(context, inbox, activity));
    const options = { ...request, redirects: 3, timeoutMs: DELIVERY_TIMEOUT_MS, signal };
    const answer = await deliverOutbound(context, inbox, options);
    const gone = answer.status === 410 ? followersAtOwnInbox(db, inbox) : [];
    if (gone.length > 0) {
      await db.write(() => gone.map(({ id }) => removeFollower(db, id)));
      return { state: 'skipped', result: 'That account is gone, and no longer a follower.' };
    }
    const outcome = outcomeOf(new URL(inbox).host, answer);
    if (outcome.state === 'failed') await blame(context, inbox, outcome.result, false);
    else if (failures.length > 0) await db.write(() => failures.map(({ host }) => clearFailure(db, host)));
    return outcome;
  } catch (error) {
    if (signal.aborted || !(error instanceof TryLater || error instanceof OutboundError)) throw error;
    const isUnanswered = isPassing(error);
    const blamed = await blame(context, inbox, error.message, isUnanswered || error instanceof TryLater);
    if (blamed === 'server') throw isUnanswered ? new PeerUnavailable(error.message) : error;
    // The server's other deliveries do not wait for this one.
    throw error instanceof PeerUnavailable ? new TryLater(error.message, error.delayMs) : error;
  }
}
