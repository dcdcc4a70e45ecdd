import type { Context } from '../../../base/context.js';
import { type Document, idOf, isDocument, isPublic, isSameOrigin, listOf, typeOf } from '../vocabulary.js';
import { placeOf } from './placing.js';
import { wantPost } from './wanted-posts.js';

/**
 * For an activity whose sender is told to try again. GoToSocial's later tries often fail before they leave, so a reply
 * or quote is also asked for. Nothing in the activity is believed: it only says which post to fetch.
 */
export async function fetchLater(context: Context, activity: Document): Promise<void> {
  const [post] = listOf(activity.object);
  const [id, actor] = [idOf(post), idOf(activity.actor)];
  const isOwnPost = ['Create', 'Update'].includes(typeOf(activity)) && isDocument(post) && isSameOrigin(id, actor);
  if (isOwnPost && isPublic(post) && placeOf(context, actor, post)) await context.db.write(() => wantPost(context, id));
}
