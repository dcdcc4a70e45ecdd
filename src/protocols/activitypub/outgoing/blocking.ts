import type { Context } from '../../../base/context.js';
import type { Db } from '../../../base/db/db.js';
import { findSourceAt } from '../../../core/following/store.js';
import { actorUrl, ROUTES } from '../addresses.js';
import { type Account, isBlocked, isOnGoToSocial } from '../stored/accounts.js';
import { type Block, liftedBlocks, removeBlock, storeBlock } from '../stored/blocks.js';
import { blockedFollowers, endFollow, type Follower, followersInboxes } from '../stored/followers.js';
import { blockedQuotes, removeQuote } from '../stored/quotes.js';
import { answerFollow, newActivity, send } from './deliveries.js';
import { askToFollow, blockedSources, isAsked, unfollowBlocked } from './follows.js';

/** Servers work through their inboxes in parallel. An `Undo` that overtook its `Block` would leave it standing. */
const UNDO_DELAY_MS = 3000;

function undoBlock(context: Context, { id, account, inbox }: Block): void {
  const object = { id, type: 'Block', actor: actorUrl(context.urls), object: account };
  removeBlock(context.db, account);
  send(context, account, newActivity(context, 'Undo', { to: [account], object }), [inbox], UNDO_DELAY_MS);
}

/** For someone whom no rule blocks, it is undone again. */
export function sendBlock(context: Context, { id: account, inbox }: Pick<Account, 'id' | 'inbox'>): void {
  const message = newActivity(context, 'Block', { to: [account], object: account });
  send(context, account, message, [inbox]);
  const block = { id: String(message.activity.id), account, inbox };
  if (isBlocked(context.db, account)) storeBlock(context.db, block);
  else undoBlock(context, block);
}

/**
 * Its server has to be told, or a shared inbox would go on showing it our notes. GoToSocial ignores the `Reject` of a
 * standing follow, so a `Block` goes too. That ends our own follow as well, so whom we go on following gets one only
 * there, and is asked anew.
 */
export function dismissFollower(context: Context, follower: Follower): void {
  endFollow(context.db, follower.id);
  answerFollow(context, 'Reject', follower);
  const source = findSourceAt(context.db, 'account', follower.id);
  const isFollowed = source && isAsked(source) && !isBlocked(context.db, follower.id);
  if (isFollowed && !isOnGoToSocial(follower)) return;
  sendBlock(context, follower);
  // Without the old follow, or a post that is still on its way would pass for an `Accept`.
  if (isFollowed) askToFollow(context, { ...source, followId: '' }, 2 * UNDO_DELAY_MS);
}

export function hasRulesToTell(db: Db): boolean {
  return [blockedQuotes, blockedFollowers, blockedSources, liftedBlocks].some((select) => select(db).length > 0);
}

/** Tells other servers what the owner's rules now mean for their accounts. Call it inside a write. */
export function tellRules(context: Context): void {
  const { db, urls } = context;
  for (const { id, account, quoting, inbox } of blockedQuotes(db)) {
    removeQuote(db, account, quoting);
    const object = urls.absolute(`${ROUTES.quotes}/${id}`);
    send(context, account, newActivity(context, 'Delete', { to: [account], object }), [inbox]);
  }
  unfollowBlocked(context);
  for (const follower of blockedFollowers(db)) dismissFollower(context, follower);
  for (const block of liftedBlocks(db)) undoBlock(context, block);
}

/** The inboxes to send to now. Call it inside a write. */
export function toFollowers(context: Context): string[] {
  for (const follower of blockedFollowers(context.db)) dismissFollower(context, follower);
  return followersInboxes(context.db);
}
