import type { Context } from '../../../base/context.js';
import type { Db } from '../../../base/db/db.js';
import { enqueue, findJob } from '../../../base/jobs/store.js';
import { addAlternates } from '../../../core/notes/alternates.js';
import type { Note, ShownNote } from '../../../core/notes/note.js';
import { addRemarks } from '../../../core/notes/remarks.js';
import { findNote } from '../../../core/notes/store.js';
import { isGone } from '../../../core/notes/visibility.js';
import { addAudiences, type Change } from '../../../core/notes/writing/announcements.js';
import { federates } from '../../../core/settings/fediverse.js';
import { actorUrl, postUrl } from '../addresses.js';
import { findStanding, isFederable, livePosts, objectIdOf, type Standing, storeStanding } from '../stored/posts.js';
import { ACTIVITY_JSON } from '../vocabulary.js';
import { staysOffFediverse } from './answers.js';
import { obstaclesOf } from './consent.js';
import { isBareReaction, publicLinksOf } from './references.js';
import { withdrawPost } from './withdraw.js';

declare module '../../../base/jobs/job.js' {
  interface Payloads {
    'federate-note': { noteId: number; slug: string };
  }
}

/** The standing of a note that has none yet. Only one that opens now, and was not public elsewhere before, is sent. */
function firstStanding(before: Note | undefined): Standing {
  const wasOpen = before !== undefined && (isFederable(before) || isGone(before));
  const isImported = before !== undefined && before.importKey !== null && before.state !== 'draft';
  return { round: 0, isAnnounced: !wasOpen && !isImported, isFeatured: wasOpen && before.isPinned };
}

function withdrawNote(context: Context, note: Note, { isAnnounced }: Standing): void {
  const { db } = context;
  const posts = livePosts(db, note.id);
  const links = publicLinksOf(context, note);
  const isHeld = findJob(db, 'federate-note', String(note.id))?.state === 'held';
  // It was never sent from here, but any server may have fetched it, or had it from a site that was lost.
  if (posts.length === 0 && (!isAnnounced || isHeld) && links) {
    const id = objectIdOf(db, note);
    posts.push({ id, noteId: note.id, type: 'Object', editedAt: null, links, inboxes: [], document: null });
  }
  for (const post of posts) withdrawPost(context, post);
}

export function queueFederating(db: Db, { id, slug }: Note): void {
  enqueue(db, { kind: 'federate-note', key: String(id), peer: String(id), payload: { noteId: id, slug } });
}

function announceChange(context: Context, { before, after, imported }: Change): void {
  const { db } = context;
  if (imported || !(isFederable(before) || isFederable(after)) || !federates(context)) return;
  const standing = findStanding(db, after.id) ?? firstStanding(before);
  storeStanding(db, after.id, standing);
  if (isFederable(after)) queueFederating(db, after);
  else if (before) withdrawNote(context, before, standing);
}

/** A like or a boost with no words is no object. A repost of a web page is, because that cannot be boosted. */
function hasObject(context: Context, shown: ShownNote): boolean {
  if (shown.postType === 'reply' && staysOffFediverse(context.db, shown)) return false;
  const note = ['like', 'repost'].includes(shown.postType) && findNote(context.db, shown.id);
  return !note || !isBareReaction(note) || publicLinksOf(context, note) !== undefined;
}

/** Why a note, or a part of it, is not on the fediverse. */
function remarksOn({ db }: Context, note: Note): string[] {
  const obstacles = obstaclesOf(db, note.id).map(({ text }) => text);
  const job = obstacles.length === 0 && isFederable(note) ? findJob(db, 'federate-note', String(note.id)) : undefined;
  return job?.state === 'failed' ? [`Fediverse: ${job.result}`] : obstacles;
}

/** Makes the site tell its followers of each change, and its pages link to their ActivityPub documents, while it is on. */
export function joinFediverse(context: Context): void {
  addAudiences(context, announceChange);
  addRemarks(context, (_context, note) => (federates(context) ? remarksOn(context, note) : []));
  addAlternates(context, ({ db, urls }, note) => {
    if (!federates(context) || (note && !(isFederable(note) && hasObject(context, note)))) return undefined;
    return { type: ACTIVITY_JSON, href: note ? postUrl(urls, objectIdOf(db, note)) : actorUrl(urls) };
  });
}
