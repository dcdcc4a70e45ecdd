import type { Context } from '../../../base/context.js';
import type { Note } from '../../../core/notes/note.js';
import { findStanding, livePosts, type Post, type Target } from '../stored/posts.js';
import { staysOffFediverse } from './answers.js';
import { consentTo } from './consent.js';
import { lookUpMentions, lookUpTarget, type Mentioned } from './look-up.js';
import { isBareReaction, parentOf, publicLinksOf, targetsOf } from './references.js';

export type Planned = Pick<Post, 'type' | 'links'>;

/** What a note is on the fediverse: an object, likes, boosts, or nothing. What is known already is not looked up. */
export async function planPosts(
  context: Context,
  note: Note,
  signal: AbortSignal,
): Promise<{ plan: Planned[]; problems: Mentioned['problems'] }> {
  const { db } = context;
  if (staysOffFediverse(db, note)) return { plan: [], problems: [] };
  if (!findStanding(db, note.id)?.isAnnounced) {
    const links = publicLinksOf(context, note);
    return { plan: links ? [{ type: 'Object', links }] : [], problems: [] };
  }

  // Whoever forbade a response may have thought better of it.
  const known = livePosts(db, note.id).flatMap((post) => (consentTo(post) === 'forbidden' ? [] : post.links));
  const find = async (written: string): Promise<Target> =>
    known.find(({ target }) => target?.written === written)?.target ?? lookUpTarget(context, note, written, signal);
  const parent = parentOf(db, note);
  const [liked, reposted, target] = await Promise.all([
    Promise.all(targetsOf(note, 'like-of').map(find)),
    Promise.all(targetsOf(note, 'repost-of').map(find)),
    parent === undefined ? undefined : find(parent),
  ]);
  const reaction = (type: Post['type']) => (each: Target) => ({ type, links: { target: each, mentions: [] } });
  const reactions = [
    ...liked.filter(({ author }) => author).map(reaction('Like')),
    // A community takes votes and comments, but no boosts.
    ...reposted.filter(({ id, isPrivate }) => id && !isPrivate).map(({ group, ...each }) => reaction('Announce')(each)),
  ];
  // A web page cannot be boosted, so a repost of one goes as a link. Words about a private post stay here.
  const isSilent = [...liked, ...reposted].some(({ isPrivate }) => isPrivate);
  if (isSilent || (isBareReaction(note) && reposted.every(({ id }) => id))) return { plan: reactions, problems: [] };

  const earlier = known.flatMap(({ mentions }) => mentions);
  const { found, problems } = await lookUpMentions(context, note, earlier, signal);
  return { plan: [{ type: 'Object', links: { target, mentions: found } }, ...reactions], problems };
}
