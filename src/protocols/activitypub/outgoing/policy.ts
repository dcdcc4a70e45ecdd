import type { Context } from '../../../base/context.js';
import { findSourceAt } from '../../../core/following/store.js';
import { actorUrl } from '../addresses.js';
import { findFollower } from '../stored/followers.js';
import type { Target } from '../stored/posts.js';
import { type Document, idOf, idsOf, isDocument, isPublic, listOf, typeOf } from '../vocabulary.js';

type Limits = NonNullable<Target['limits']>;

/** The narrower name counts. We cannot prove a place in a collection, so that too waits for an `Accept`. */
function limitIn(rule: unknown, us: string, ourCollections: string[]): Limits['Object'] {
  if (!isDocument(rule) || Object.keys(rule).length === 0) return undefined;
  // The second names are those of GoToSocial before 0.20.
  const automatic = listOf(rule.automaticApproval ?? rule.always);
  const manual = listOf(rule.manualApproval ?? rule.approvalRequired);
  if (idsOf(automatic).includes(us)) return undefined;
  if (idsOf(manual).includes(us)) return 'awaited';
  if (isPublic({ to: automatic })) return undefined;
  const isInCollection = idsOf([...automatic, ...manual]).some((id) => ourCollections.includes(id));
  return isInCollection || isPublic({ to: manual }) ? 'awaited' : 'forbidden';
}

/** Reads a post's `interactionPolicy`, as GoToSocial defines it. Whom a post mentions or answers may always reply. */
export function limitsOf({ db, urls }: Context, post: Document, author: string): Limits | undefined {
  const policy = post.interactionPolicy;
  if (!isDocument(policy)) return undefined;
  const us = actorUrl(urls);
  const ourCollections = [
    ...(findFollower(db, author) ? [`${author}/following`] : []),
    ...(findSourceAt(db, 'account', author)?.state === 'following' ? [`${author}/followers`] : []),
  ];
  const isSpokenTo =
    listOf(post.tag).some((tag) => typeOf(tag) === 'Mention' && idOf(tag) === us) ||
    urls.routeOf(idOf(post.inReplyTo)) !== undefined;
  return {
    Object: isSpokenTo ? undefined : limitIn(policy.canReply, us, ourCollections),
    Like: limitIn(policy.canLike, us, ourCollections),
    Announce: limitIn(policy.canAnnounce, us, ourCollections),
  };
}
