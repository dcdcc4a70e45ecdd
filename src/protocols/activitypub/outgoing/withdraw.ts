import type { Context } from '../../../base/context.js';
import { postUrl } from '../addresses.js';
import { inboxesOfResponders } from '../stored/accounts.js';
import { findStanding, type Post, storePost, storeStanding } from '../stored/posts.js';
import { PUBLIC } from '../vocabulary.js';
import { toFollowers } from './blocking.js';
import { newActivity, send } from './deliveries.js';
import { isForFollowers } from './recipients.js';

/** Sends the `Delete` or `Undo` for a post to all who may have it, and leaves a tombstone. Call it inside a write. */
export function withdrawPost(context: Context, post: Post): void {
  const { db, urls } = context;
  const { id, noteId, type, document } = post;
  const inboxes = [...post.inboxes, ...(isForFollowers(post) ? toFollowers(context) : [])];
  const addressing = { to: isForFollowers(post) ? [PUBLIC] : document?.to, audience: document?.audience };
  if (type === 'Object') {
    const object = { id: postUrl(urls, id), type: 'Tombstone' };
    // The `Delete` of a private answer names its recipient, so those who responded to the note's page must not get it.
    const responders = isForFollowers(post) ? inboxesOfResponders(db, noteId) : [];
    send(context, id, newActivity(context, 'Delete', { ...addressing, object }), [...inboxes, ...responders]);
    const standing = findStanding(db, noteId);
    if (standing) storeStanding(db, noteId, { ...standing, round: standing.round + 1, isFeatured: false });
  } else {
    send(context, id, newActivity(context, 'Undo', { ...addressing, object: document }), inboxes);
  }
  storePost(db, { ...post, inboxes: [], document: null });
}
