import type { Context } from '../../../base/context.js';
import type { Addressee, Links, Post } from '../stored/posts.js';
import { toFollowers } from './blocking.js';
import { isAwaited, isUnapproved } from './consent.js';
import { send } from './deliveries.js';

type Sent = Pick<Post, 'type' | 'links'>;

/** Everyone whom a post notifies. An answer to a private message goes to its author alone. */
export function addresseesOf({ target, mentions }: Links): Addressee[] {
  const others = target?.isPrivate ? [] : [target?.group, ...mentions];
  const all = [target?.author, ...others].flatMap((each) => each ?? []);
  return all.filter(({ id }, at) => all.findIndex((other) => other.id === id) === at);
}

export function isForFollowers(post: Sent): boolean {
  return post.type !== 'Like' && !post.links.target?.isPrivate && !isUnapproved(post);
}

/** The inboxes that a post goes to besides the followers'. One that needs approval goes only to whoever gives it. */
export function inboxesOf(post: Sent): string[] {
  const author = post.links.target?.author;
  if (isUnapproved(post)) return author && isAwaited(post) ? [author.inbox] : [];
  const isShared = isForFollowers(post);
  return addresseesOf(post.links).map(({ inbox, sharedInbox }) => (isShared && sharedInbox) || inbox);
}

/** Sends a stored post to all whom it is for, and returns their inboxes. Call it inside a write. */
export function distribute(context: Context, post: Post): string[] {
  const { id, type } = post;
  const inboxes = [...post.inboxes, ...(isForFollowers(post) ? toFollowers(context) : [])];
  send(context, id, { type: type === 'Object' ? 'Create' : type, post: id }, inboxes);
  return inboxes;
}
