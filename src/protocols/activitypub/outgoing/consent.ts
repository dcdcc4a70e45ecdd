import type { Db } from '../../../base/db/db.js';
import { livePosts, type Post } from '../stored/posts.js';

type Sent = Pick<Post, 'type' | 'links'>;
type Consent = 'given' | 'awaited' | 'forbidden' | 'rejected';

const ACTS = {
  Object: { noun: 'reply', verb: 'reply to' },
  Like: { noun: 'like', verb: 'like' },
  Announce: { noun: 'boost', verb: 'boost' },
};

/** What the author of the post that this one answers, likes or boosts thinks of it. */
export function consentTo({ type, links }: Sent): Consent {
  if (links.isRejected) return 'rejected';
  return (links.approvedBy ? undefined : links.target?.limits?.[type]) ?? 'given';
}

/** It needs that author's approval and has never had it, so nobody else has been sent it. */
export function isUnapproved({ type, links }: Sent): boolean {
  return !links.approvedBy && links.target?.limits?.[type] !== undefined;
}

/** Such a post is served at its id, because whoever is asked to approve it may come and fetch it. */
export function isAwaited(post: Sent | undefined): boolean {
  return post !== undefined && consentTo(post) === 'awaited';
}

function inWords(post: Sent, consent: Exclude<Consent, 'given'>): string {
  const author = post.links.target?.author?.handle;
  const { noun, verb } = ACTS[post.type];
  if (consent === 'forbidden')
    return `${author} does not let you ${verb} that post, so your ${noun} was not sent to the fediverse.`;
  if (consent === 'awaited') return `Your ${noun} waits for ${author} to approve it. Nobody else gets it until then.`;
  return `${author} turned down your ${noun}, so it does not show on their post.`;
}

/** For the owner: each reply, like or boost of a note that has not got through. */
export function obstaclesOf(db: Db, noteId: number): { text: string; isFinal: boolean }[] {
  return livePosts(db, noteId).flatMap((post) => {
    const consent = consentTo(post);
    return consent === 'given' ? [] : { text: inWords(post, consent), isFinal: consent !== 'awaited' };
  });
}
