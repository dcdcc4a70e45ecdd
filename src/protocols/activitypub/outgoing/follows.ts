// Our side of following an account. Each of these runs inside a write.
import type { Context } from '../../../base/context.js';
import type { Db } from '../../../base/db/db.js';
import { outdateRoute } from '../../../base/db/generation.js';
import { enqueue } from '../../../base/jobs/store.js';
import { endFailure } from '../../../core/activity/failures.js';
import type { Source, SourceState } from '../../../core/following/source.js';
import { changeSource, findSourceAt, listSources, removeSource } from '../../../core/following/store.js';
import { actorUrl, ROUTES } from '../addresses.js';
import { type Account, findAccount, isBlocked, isOnGoToSocial } from '../stored/accounts.js';
import { newActivity, send } from './deliveries.js';

declare module '../../../base/jobs/job.js' {
  interface Payloads {
    'follow-account': { source: number; account: string };
  }
}

export function isAsked({ state }: Source): boolean {
  return state === 'following' || state === 'requested';
}

/** Without `followId`, the `Follow` that was sent is over, and an answer to it no longer counts. */
export function setStanding(db: Db, { id }: Source, state: SourceState, remark = '', followId = ''): void {
  changeSource(db, id, { state, remark, followId });
  if (state === 'following') endFailure(db, `follow ${id}`);
  outdateRoute(db, ROUTES.following);
}

function undoFollow(context: Context, { address, followId }: Source): void {
  const inbox = followId && findAccount(context.db, address)?.inbox;
  if (!inbox) return;
  const object = { id: followId, type: 'Follow', actor: actorUrl(context.urls), object: address };
  send(context, address, newActivity(context, 'Undo', { to: [address], object }), [inbox]);
}

/** Has the account looked up and asked, also once more: a server that has the follow already accepts it again. */
export function askToFollow({ db }: Context, source: Source, delayMs = 0): void {
  const { id, address, followId } = source;
  setStanding(db, source, 'requested', '', followId);
  const peer = URL.parse(address)?.host || address.replace(/.*@/, '');
  enqueue(db, { kind: 'follow-account', key: String(id), peer, payload: { source: id, account: address }, delayMs });
}

/**
 * GoToSocial fails on a second request while one waits, and answers and undoes only the first. So that one is
 * withdrawn. Other servers replace it, and might take an `Undo` after the `Follow`.
 */
export function sendFollow(context: Context, source: Source, account: Account): void {
  const { id, inbox } = account;
  if (isOnGoToSocial(account)) undoFollow(context, source);
  const message = newActivity(context, 'Follow', { to: [id], object: id });
  setStanding(context.db, source, 'requested', source.remark, String(message.activity.id));
  send(context, id, message, [inbox]);
}

/** While the fediverse is off, the `Undo` waits like any delivery. */
export function unfollowAccount(context: Context, source: Source): void {
  undoFollow(context, source);
  removeSource(context.db, source.id);
  endFailure(context.db, `follow ${source.id}`);
  outdateRoute(context.db, ROUTES.following);
}

/** The source keeps its place and settings, and stands for the new account from now on. */
export function followMove(context: Context, source: Source, { id, name, handle, url }: Account): void {
  const { db } = context;
  if (findSourceAt(db, 'account', id)) {
    unfollowAccount(context, source);
    return;
  }
  undoFollow(context, source);
  const moved = changeSource(db, source.id, { address: id, name, handle, page: url, followId: '' });
  if (moved) askToFollow(context, moved);
  changeSource(db, source.id, { remark: `Moved here from ${source.handle}.` });
}

export function blockedSources(db: Db): Source[] {
  return listSources(db, 'account').filter((source) => isAsked(source) && isBlocked(db, source.address));
}

export function unfollowBlocked(context: Context): void {
  for (const source of blockedSources(context.db)) {
    undoFollow(context, source);
    setStanding(context.db, source, 'refused', 'You blocked them. Lift the block under Activity, then ask again.');
  }
}
