import type { Context } from '../../../base/context.js';
import { InvalidInput, UserError } from '../../../base/errors.js';
import type { JobHandler, Outcome } from '../../../base/jobs/job.js';
import { changeSource, findSource, findSourceAt, removeSource } from '../../../core/following/store.js';
import { actorUrl } from '../addresses.js';
import { lookUpActor, readAccount } from '../network/actors.js';
import { fetchDocument, NoDocument, skipOrRetry } from '../network/documents.js';
import { type Actor, isBlocked, storeAccount } from '../stored/accounts.js';
import { type Document, idOf, idsOf } from '../vocabulary.js';
import { isAsked, sendFollow } from './follows.js';

export interface Followable extends Actor {
  /** It looks at each request first. */
  isLocked: boolean;
}

const UNWANTED: Outcome = { state: 'skipped', result: 'You no longer ask to follow them.' };

/** The account that another has moved to, if that one names it as its former self. */
export async function movedActor(
  context: Context,
  from: string,
  to: string,
  signal?: AbortSignal,
): Promise<Document | undefined> {
  const target = await fetchDocument(context, to, signal);
  return idsOf(target.alsoKnownAs).includes(from) ? target : undefined;
}

async function lookUpFollowable(context: Context, written: string, signal?: AbortSignal): Promise<Followable> {
  const found = await lookUpActor(context, written.replace(/^acct:/, ''), signal);
  const movedTo = idOf(found.movedTo);
  const actor = (movedTo && (await movedActor(context, idOf(found), movedTo, signal))) || found;
  const account = readAccount(actor);
  if (account.id === actorUrl(context.urls)) throw new NoDocument('That is this site.');
  if (isBlocked(context.db, account.id)) throw new NoDocument(`You have blocked ${account.handle}.`);
  return { ...account, isLocked: actor.manuallyApprovesFollowers === true };
}

/** The account behind a handle or an address that the owner typed, or the one that it has moved to. */
export function findFollowable(context: Context, written: string): Promise<Followable> {
  return lookUpFollowable(context, written).catch((error) => {
    throw error instanceof UserError ? new InvalidInput('add', error.message) : error;
  });
}

function ask(context: Context, sourceId: number, account: Actor): Outcome {
  const { db } = context;
  const { id, name, handle, url } = account;
  let source = findSource(db, sourceId);
  if (source?.state !== 'requested') return UNWANTED;
  // A handle from a list may turn out to be somebody who is on it already.
  const twin = findSourceAt(db, 'account', id);
  if (twin && twin.id !== sourceId) {
    removeSource(db, sourceId);
    if (isAsked(twin)) return { state: 'skipped', result: `You follow ${handle} already.` };
    source = twin;
  }
  storeAccount(db, account);
  changeSource(db, source.id, { address: id, name, handle, page: url });
  sendFollow(context, source, account);
  return { state: 'done', result: `${handle} is being asked.` };
}

export const followAccount: JobHandler<'follow-account'> = async (context, { source: sourceId }, signal) => {
  const source = findSource(context.db, sourceId);
  if (source?.state !== 'requested') return UNWANTED;
  try {
    const account = await lookUpFollowable(context, source.address, signal);
    return await context.db.write(() => ask(context, sourceId, account));
  } catch (error) {
    return { ...skipOrRetry(error), state: 'failed' };
  }
};
