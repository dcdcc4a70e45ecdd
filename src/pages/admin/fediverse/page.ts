import type { FastifyReply, FastifyRequest } from 'fastify';
import type { Context } from '../../../base/context.js';
import { asRefusal, InvalidInput } from '../../../base/errors.js';
import { notFound } from '../../../base/http/errors.js';
import { field } from '../../../base/http/serving/fields.js';
import { findSourceAt } from '../../../core/following/store.js';
import { applyAccountRule } from '../../../core/responses/moderation.js';
import { countReports } from '../../../core/responses/private-messages.js';
import { fediverseHandle } from '../../../core/settings/fediverse.js';
import { dismissFollower } from '../../../protocols/activitypub/outgoing/blocking.js';
import { addAlias, cancelMove, moveOut, removeAlias } from '../../../protocols/activitypub/outgoing/moving.js';
import {
  countFailures,
  isSetAside,
  listFailures,
  retryFailed,
} from '../../../protocols/activitypub/stored/failures.js';
import { mayLackFollowers, setMayLackFollowers } from '../../../protocols/activitypub/stored/follower-lists.js';
import { countFollowers, findFollower, listFollowers } from '../../../protocols/activitypub/stored/followers.js';
import { acceptRenaming, readIdentity, renamingWarning } from '../../../protocols/activitypub/stored/identity.js';
import type { Problem } from '../frame/failure.js';
import { numberedPage, PAGE_SIZE } from '../frame/numbered-pages.js';
import { adminPage, redirectWithNotice } from '../frame/page.js';
import { routeWith } from '../responses/place.js';
import { handleForm } from './offer.js';

export const ROUTE = '/admin/fediverse';

/** A form that was refused, with what was typed into it. */
interface Refused {
  action: string;
  account: string;
  problem: Problem;
}

export function showPage(
  context: Context,
  request: FastifyRequest,
  reply: FastifyReply,
  refused?: Refused,
): FastifyReply {
  const { db, urls } = context;
  const { aliases, movedTo } = readIdentity(db);
  const search = field(request.query, 'q').trim();
  const path = urls.path(`${ROUTE}?${new URLSearchParams({ q: search })}`);
  const { offset, pager } = numberedPage(request, path, countFollowers(db, search));
  return adminPage(context, request, reply, 'admin/fediverse', {
    title: 'Fediverse',
    styles: ['fediverse.css'],
    handle: fediverseHandle(context),
    form: handleForm(context, request, refused?.action === 'handle' ? refused.problem : undefined),
    renamed: renamingWarning(context),
    aliases,
    movedTo,
    mayLackFollowers: mayLackFollowers(db),
    search,
    total: countFollowers(db),
    followers: listFollowers(db, search, PAGE_SIZE, offset).map((follower) => ({
      ...follower,
      ourState: findSourceAt(db, 'account', follower.id)?.state,
    })),
    back: routeWith(ROUTE, { q: search, page: field(request.query, 'page') }),
    pager,
    failing: countFailures(db),
    failures: listFailures(db, PAGE_SIZE).map((each) => ({ ...each, isSetAside: isSetAside(each) })),
    reports: countReports(db),
    refused,
  });
}

function dismiss(context: Context, account: string, isBlocking: boolean): Promise<string> {
  const { db } = context;
  return db.write(() => {
    const follower = findFollower(db, account);
    if (!follower) return 'That account no longer follows you.';
    if (isBlocking) applyAccountRule(db, { account, handle: follower.handle, rule: 'blocked' });
    dismissFollower(context, follower);
    if (!isBlocking) return `${follower.handle} was removed, and may follow again.`;
    return `${follower.handle} is blocked. You can lift the block under Activity.`;
  });
}

/** Each resolves to its notice. */
const ACTIONS: Record<string, (context: Context, form: (name: string) => string) => Promise<string>> = {
  remove: (context, form) => dismiss(context, form('account'), false),
  block: (context, form) => dismiss(context, form('account'), true),
  async retry({ db }, form) {
    await db.write(() => retryFailed(db, form('host')));
    return 'That server will be tried again.';
  },
  async compare({ db }) {
    await db.write(() => setMayLackFollowers(db, false));
    return 'Servers will compare their followers with this list when your next note reaches them.';
  },
  async rename(context) {
    await context.db.write(() => acceptRenaming(context));
    return 'The site now goes by its new name.';
  },
  async 'add-alias'(context, form) {
    const { handle } = await addAlias(context, form('account'));
    return `Now start the move in the settings of ${handle}.`;
  },
  async 'remove-alias'(context, form) {
    await removeAlias(context, form('account'));
    return 'That account can no longer move here.';
  },
  async move(context, form) {
    if (!form('confirm')) throw new InvalidInput('confirm', 'Tick the box to confirm the move.');
    return `Your followers are being asked to follow ${(await moveOut(context, form('account'))).handle}.`;
  },
  async 'cancel-move'(context) {
    await cancelMove(context);
    return 'The site can be followed again.';
  },
};

export async function act(context: Context, request: FastifyRequest, reply: FastifyReply): Promise<FastifyReply> {
  const action = field(request.params, 'action');
  const perform = Object.hasOwn(ACTIONS, action) && ACTIONS[action];
  if (!perform) throw notFound();
  const form = (name: string): string => field(request.body, name);
  const outcome = await perform(context, form).catch(asRefusal);
  if (typeof outcome === 'string') return redirectWithNotice(context, reply, ROUTE, outcome);
  return showPage(context, request, reply.code(400), { action, account: form('account'), problem: outcome });
}
