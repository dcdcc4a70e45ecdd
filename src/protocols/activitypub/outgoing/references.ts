import type { Context } from '../../../base/context.js';
import type { Db } from '../../../base/db/db.js';
import type { Note } from '../../../core/notes/note.js';
import { urlOf, valuesOf } from '../../../core/notes/properties.js';
import { isPlainUrl } from '../../../core/responses/plain-url.js';
import { isPrivateAt } from '../../../core/responses/private-messages.js';
import { findPost, findStanding, type Links, objectIdOf } from '../stored/posts.js';
import { isForFollowers } from './recipients.js';

const MAX_TARGETS = 10;

export function targetsOf({ properties }: Note, name: 'in-reply-to' | 'like-of' | 'repost-of'): string[] {
  return [...new Set(valuesOf(properties, name).map(urlOf).filter(isPlainUrl))].slice(0, MAX_TARGETS);
}

/** A post has one parent. Of several, a private message goes first, because it decides who may see the answer. */
export function parentOf(db: Db, note: Note): string | undefined {
  const parents = valuesOf(note.properties, 'in-reply-to').map(urlOf).filter(isPlainUrl);
  return (parents.length > 1 && parents.find((url) => isPrivateAt(db, url))) || parents[0];
}

/** A like or repost with nothing of the owner's own. */
export function isBareReaction({ postType, title, attachments, properties }: Note): boolean {
  const hasWords = valuesOf(properties, 'content').some((value) => value !== '');
  return (postType === 'like' || postType === 'repost') && !hasWords && !title && attachments.length === 0;
}

/**
 * The links with which anyone may see a note's object. Undefined if it has none to show: it is only a like or a
 * boost, it responds to a private post or lacks its author's approval, or that is not known yet.
 */
export function publicLinksOf({ db }: Context, note: Note): Links | undefined {
  if (note.postType === 'like' && isBareReaction(note)) return undefined;
  const parent = parentOf(db, note);
  const links = findPost(db, objectIdOf(db, note))?.links;
  if (links && links.target?.written === parent) return isForFollowers({ type: 'Object', links }) ? links : undefined;
  const targets = [...(parent ? [parent] : []), ...targetsOf(note, 'like-of'), ...targetsOf(note, 'repost-of')];
  // Nothing is looked up for a note that is only listed.
  if (targets.some((url) => findStanding(db, note.id)?.isAnnounced || isPrivateAt(db, url))) return undefined;
  return { target: parent === undefined ? undefined : { written: parent }, mentions: [] };
}
