import { randomBytes } from 'node:crypto';
import type { Context } from '../../../base/context.js';
import { outdateRoute } from '../../../base/db/generation.js';
import { type Outcome, type Payloads, TryLater } from '../../../base/jobs/job.js';
import { counted } from '../../../base/quantities.js';
import type { Note } from '../../../core/notes/note.js';
import { permalinkRoute } from '../../../core/notes/permalinks.js';
import { findNote } from '../../../core/notes/store.js';
import { postUrl, ROUTES } from '../addresses.js';
import { NoDocument } from '../network/documents.js';
import { inboxesOfResponders } from '../stored/accounts.js';
import {
  findStanding,
  isFederable,
  livePosts,
  objectIdOf,
  type Post,
  storePost,
  storeStanding,
} from '../stored/posts.js';
import { toFollowers } from './blocking.js';
import { obstaclesOf } from './consent.js';
import { newActivity, send } from './deliveries.js';
import { objectOf, reactionOf } from './object.js';
import { type Planned, planPosts } from './plan.js';
import { distribute, inboxesOf, isForFollowers } from './recipients.js';
import { withdrawPost } from './withdraw.js';

/** Other servers let neither the parent of a post change, nor who may see it. One that was forbidden starts afresh. */
function isSamePost(one: Planned, other: Planned): boolean {
  const facts = ({ type, links: { target } }: Planned): string =>
    `${type} ${target?.id} ${!target?.isPrivate} ${target?.limits?.[type] === 'forbidden'}`;
  return facts(one) === facts(other);
}

/** Each of these returns the inboxes that it sent to. */
function createPost(context: Context, note: Note, planned: Planned): string[] {
  const { db } = context;
  const { type } = planned;
  const id = type === 'Object' ? objectIdOf(db, note) : `${note.id}-${randomBytes(10).toString('hex')}`;
  const draft = { ...planned, id, noteId: note.id, editedAt: null, inboxes: inboxesOf(planned) };
  const post = { ...draft, document: (type === 'Object' ? objectOf : reactionOf)(context, note, draft) };
  storePost(db, post);
  // Its page may have been built with no link to it, or with that of the post before.
  if (type === 'Object') outdateRoute(db, permalinkRoute(note));
  return distribute(context, post);
}

function updateObject(context: Context, note: Note, before: Post, planned: Planned, isAnnounced: boolean): string[] {
  const { id } = before;
  // The terms under which it went out say who has it, so a later policy does not change them.
  const target = planned.links.target && { ...planned.links.target, limits: before.links.target?.limits };
  const links = { ...before.links, ...planned.links, target };
  if (JSON.stringify(objectOf(context, note, { ...before, links })) === JSON.stringify(before.document)) return [];
  // Servers take only an edit that is later than the last, and some count in whole seconds.
  const editedAt = Math.max(Date.now(), (before.editedAt ?? note.publishedAt) + 1000);
  const after = {
    ...before,
    links,
    editedAt,
    inboxes: [...new Set([...before.inboxes, ...inboxesOf({ ...before, links })])],
  };
  storePost(context.db, { ...after, document: objectOf(context, note, after) });

  const followers = isAnnounced && isForFollowers(after) ? toFollowers(context) : [];
  const responders = isForFollowers(after) ? inboxesOfResponders(context.db, note.id) : [];
  const informed = new Set([...before.inboxes, ...followers, ...responders]);
  const fresh = after.inboxes.filter((inbox) => !informed.has(inbox));
  send(context, id, { type: 'Create', post: id }, fresh);
  send(context, id, { type: 'Update', post: id }, [...informed]);
  return [...informed, ...fresh];
}

function updatePin(context: Context, note: Note, posts: Planned[]): string[] {
  const { db, urls } = context;
  const standing = findStanding(db, note.id);
  const isShown = posts.some((post) => post.type === 'Object' && isForFollowers(post));
  const isFeatured = note.isPinned && note.state === 'public' && isShown;
  if (!standing || standing.isFeatured === isFeatured) return [];
  storeStanding(db, note.id, { ...standing, isFeatured });
  const [id, inboxes] = [objectIdOf(db, note), toFollowers(context)];
  const properties = {
    to: [urls.absolute(ROUTES.followers)],
    object: postUrl(urls, id),
    target: urls.absolute(ROUTES.featured),
  };
  send(context, id, newActivity(context, isFeatured ? 'Add' : 'Remove', properties), inboxes);
  return inboxes;
}

/** Makes what is out there match the plan. Returns how many inboxes are told. */
function carryOut(context: Context, note: Note, plan: Planned[]): number {
  const { db } = context;
  const isAnnounced = findStanding(db, note.id)?.isAnnounced ?? false;
  const live = livePosts(db, note.id);
  for (const post of live) if (!plan.some((planned) => isSamePost(post, planned))) withdrawPost(context, post);
  const told = plan.flatMap((planned) => {
    const before = live.find((post) => isSamePost(post, planned));
    if (before) return before.type === 'Object' ? updateObject(context, note, before, planned, isAnnounced) : [];
    if (isAnnounced) return createPost(context, note, planned);
    // A note that is only listed is corrected where it is known to be.
    const listed = {
      ...planned,
      id: objectIdOf(db, note),
      noteId: note.id,
      editedAt: null,
      inboxes: [],
      document: null,
    };
    return updateObject(context, note, listed, planned, false);
  });
  return new Set([...told, ...updatePin(context, note, isAnnounced ? livePosts(db, note.id) : plan)]).size;
}

/** Looks up what a note refers to, and queues the deliveries that bring the fediverse up to date with it. */
export async function federateNote(
  context: Context,
  { noteId }: Payloads['federate-note'],
  signal: AbortSignal,
): Promise<Outcome> {
  const { db } = context;
  const note = findNote(db, noteId);
  if (!isFederable(note)) return { state: 'skipped', result: 'The note is no longer open to readers.' };
  const found = await planPosts(context, note, signal).catch((error) => {
    if (error instanceof NoDocument) return error;
    throw error;
  });
  if (found instanceof NoDocument) return { state: 'failed', result: found.message };
  signal.throwIfAborted();

  const told = await db.write(() => {
    const now = findNote(db, noteId);
    // Whatever changed it has queued this job again.
    return isFederable(now) && now.version === note.version ? carryOut(context, now, found.plan) : 0;
  });
  const obstacles = obstaclesOf(db, noteId);
  const queued = told > 0 ? [`Queued for ${counted(told, 'recipient')}.`] : [];
  const facts = [...queued, ...obstacles.map(({ text }) => text)].join(' ');
  const problems = found.problems.map(({ message }) => message);
  const result = [facts || 'There was nobody to tell, or nothing new.', ...problems].join(' ');
  if (found.problems.some(({ isPassing }) => isPassing)) throw new TryLater(result);
  if (obstacles.some(({ isFinal }) => isFinal)) return { state: 'failed', result };
  return { state: told > 0 ? 'done' : 'skipped', result };
}
