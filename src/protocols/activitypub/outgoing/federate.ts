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
import { newActivity, send, toFollowers } from './deliveries.js';
import { addresseesOf, objectOf, reactionOf } from './object.js';
import { type Planned, planPosts } from './plan.js';
import { isBareReaction } from './references.js';
import { isForFollowers, withdrawPost } from './withdraw.js';

/** Other servers let neither the parent of a post change, nor who may see it. */
function isSamePost(one: Planned, other: Planned): boolean {
  const facts = ({ type, links }: Planned): string => `${type} ${links.target?.id} ${!links.target?.isPrivate}`;
  return facts(one) === facts(other);
}

function inboxesOf(planned: Planned): string[] {
  const isShared = isForFollowers(planned);
  return addresseesOf(planned.links).map(({ inbox, sharedInbox }) => (isShared && sharedInbox) || inbox);
}

/** Each of these returns the inboxes that it sent to. */
function createPost(context: Context, note: Note, planned: Planned): string[] {
  const { type } = planned;
  const id = type === 'Object' ? objectIdOf(context.db, note) : `${note.id}-${randomBytes(10).toString('hex')}`;
  const post = { ...planned, id, noteId: note.id, editedAt: null, inboxes: inboxesOf(planned) };
  storePost(context.db, { ...post, document: (type === 'Object' ? objectOf : reactionOf)(context, note, post) });
  // Only now is it known that its page has an object to link to.
  if (type === 'Object' && isBareReaction(note)) outdateRoute(context.db, permalinkRoute(note));
  const inboxes = [...post.inboxes, ...(isForFollowers(post) ? toFollowers(context) : [])];
  send(context, id, { type: type === 'Object' ? 'Create' : type, post: id }, inboxes);
  return inboxes;
}

function updateObject(context: Context, note: Note, before: Post, { links }: Planned, isAnnounced: boolean): string[] {
  const { id } = before;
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

function updatePin(context: Context, note: Note, plan: Planned[]): string[] {
  const { db, urls } = context;
  const standing = findStanding(db, note.id);
  const isShown = plan.some((planned) => planned.type === 'Object' && isForFollowers(planned));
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
  return new Set([...told, ...updatePin(context, note, plan)]).size;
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
  const sent = told > 0 ? `Queued for ${counted(told, 'recipient')}.` : 'There was nobody to tell, or nothing new.';
  const result = [sent, ...found.problems.map(({ message }) => message)].join(' ');
  if (found.problems.some(({ isPassing }) => isPassing)) throw new TryLater(result);
  return { state: told > 0 ? 'done' : 'skipped', result };
}
