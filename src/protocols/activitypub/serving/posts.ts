import type { Context } from '../../../base/context.js';
import { HttpError } from '../../../base/http/errors.js';
import { listedNotes } from '../../../core/notes/listing/lists.js';
import { type Cursor, formatCursor } from '../../../core/notes/listing/paging.js';
import type { Note } from '../../../core/notes/note.js';
import { findNote, selectNotes } from '../../../core/notes/store.js';
import { IN_TIMELINE } from '../../../core/notes/visibility.js';
import { actorUrl, postUrl, ROUTES } from '../addresses.js';
import { findOwnNote } from '../incoming/arrival.js';
import { isAwaited, isUnapproved } from '../outgoing/consent.js';
import { objectOf, wrapObject } from '../outgoing/object.js';
import { isBareReaction, publicLinksOf } from '../outgoing/references.js';
import { isBlocked } from '../stored/accounts.js';
import { findNoteOfObject, findPost, isFederable, livePosts, objectIdOf } from '../stored/posts.js';
import { findQuote } from '../stored/quotes.js';
import type { Document } from '../vocabulary.js';

const PAGE_SIZE = 20;

function publicObject(context: Context, note: Note): Document | undefined {
  const links = publicLinksOf(context, note);
  const id = objectIdOf(context.db, note);
  return links && objectOf(context, note, { id, links, editedAt: findPost(context.db, id)?.editedAt ?? null });
}

/** An object or a boost. What was public and is withdrawn is gone; all else that is hidden never was. */
export function postDocument(context: Context, id: string): Document | undefined {
  const { db } = context;
  const note = findNoteOfObject(db, id);
  const post = findPost(db, id);
  if (note && !isAwaited(post)) return publicObject(context, note);
  if (!post || post.links.target?.isPrivate || (isUnapproved(post) && !isAwaited(post))) return undefined;
  if (post.document && isFederable(findNote(db, post.noteId))) return post.document;
  throw new HttpError(410, 'This post has been withdrawn.');
}

function activitiesOf(context: Context, note: Note): Document[] {
  const posts = livePosts(context.db, note.id);
  const boosts = posts.flatMap((post) =>
    post.type === 'Announce' && post.document && !isUnapproved(post) ? [post.document] : [],
  );
  const object = boosts.length > 0 && isBareReaction(note) ? undefined : publicObject(context, note);
  return object ? [wrapObject('Create', object), ...boosts] : boosts;
}

export function outboxPage(context: Context, before?: Cursor): Document {
  const { db, urls } = context;
  const listed = listedNotes(db, { limit: PAGE_SIZE + 1, before });
  const last = listed.length > PAGE_SIZE ? listed[PAGE_SIZE - 1] : undefined;
  const pageUrl = (cursor: Cursor): string => urls.absolute(`${ROUTES.outbox}/${formatCursor(cursor)}`);
  const notes = listed.slice(0, PAGE_SIZE).flatMap(({ id }) => findNote(db, id) ?? []);
  return {
    id: before ? pageUrl(before) : urls.absolute(ROUTES.latest),
    type: 'OrderedCollectionPage',
    partOf: urls.absolute(ROUTES.outbox),
    next: last && pageUrl(last),
    orderedItems: notes.flatMap((note) => activitiesOf(context, note)),
  };
}

/** Only ids, which every server takes here, whatever the object's type was when it came. */
export function pinnedIds(context: Context): string[] {
  const { db, urls } = context;
  const clauses = `FROM notes INDEXED BY notes_pinned WHERE is_pinned = 1 AND ${IN_TIMELINE}
    ORDER BY published_at DESC LIMIT ${PAGE_SIZE}`;
  return selectNotes(db, clauses, {})
    .filter((note) => publicLinksOf(context, note))
    .map((note) => postUrl(urls, objectIdOf(db, note)));
}

/** A permission lasts while its note is public under the same id, and the quoting account is not blocked. */
export function quoteAuthorization(context: Context, id: string): Document | undefined {
  const { db, urls } = context;
  const quote = findQuote(db, id);
  if (!quote || isBlocked(db, quote.account) || findOwnNote(context, quote.quoted)?.state !== 'public')
    return undefined;
  return {
    id: urls.absolute(`${ROUTES.quotes}/${id}`),
    type: 'QuoteAuthorization',
    attributedTo: actorUrl(urls),
    interactingObject: quote.quoting,
    interactionTarget: quote.quoted,
  };
}
