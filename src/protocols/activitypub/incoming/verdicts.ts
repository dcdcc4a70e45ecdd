import type { Context } from '../../../base/context.js';
import { findNote } from '../../../core/notes/store.js';
import { postRoute } from '../addresses.js';
import { queueFederating } from '../outgoing/announce.js';
import { isUnapproved } from '../outgoing/consent.js';
import { distribute, inboxesOf } from '../outgoing/recipients.js';
import { findPost, type Post, storePost } from '../stored/posts.js';
import { idOf, isSameOrigin, typeOf } from '../vocabulary.js';
import type { Arrival, Effect } from './arrival.js';

/** Other servers show it only with the address of the approval, which they fetch. They are sent it once. */
function approve(context: Context, before: Post, approvedBy: string): void {
  const post = { ...before, links: { ...before.links, isRejected: false } };
  if (isUnapproved(before)) {
    post.links.approvedBy = approvedBy;
    post.document = { ...before.document, approvedBy };
    post.inboxes = inboxesOf(post);
    distribute(context, post);
  }
  storePost(context.db, post);
}

/** What followers have already been sent stays with them, for the owner to delete or not. */
function reject({ db }: Context, post: Post): void {
  const inboxes = isUnapproved(post) ? [] : post.inboxes;
  storePost(db, { ...post, links: { ...post.links, isRejected: true }, inboxes });
}

/** An `Accept` or `Reject` of one of our replies, likes or boosts. Only the author of its target has a say. */
export function receiveVerdict(context: Context, { id, activity, sender }: Arrival): Effect | undefined {
  const { db, urls } = context;
  const route = urls.routeOf(idOf(activity.object).replace(/#.*/s, ''));
  const prefix = postRoute('');
  if (!route?.startsWith(prefix)) return undefined;
  // Some versions of GoToSocial name no approval, and take the `Accept` for one.
  const approval = isSameOrigin(idOf(activity.result), sender.id) ? idOf(activity.result) : id;
  return () => {
    const post = findPost(db, route.slice(prefix.length));
    const note = post && findNote(db, post.noteId);
    if (!note || !post.document || post.links.target?.author?.id !== sender.id) return;
    if (typeOf(activity) === 'Accept') approve(context, post, approval);
    else reject(context, post);
    // That job sends a pin which was held back, and its result tells the owner.
    queueFederating(db, note);
  };
}
