import { randomUUID } from 'node:crypto';
import { isDeepStrictEqual } from 'node:util';
import type { Context } from '../../../base/context.js';
import { advanceGeneration } from '../../../base/db/generation.js';
import { addRedirect, isSlugTaken, movePermalink } from '../addresses.js';
import { indexCards } from '../card-places.js';
import { indexNote, unindexNote } from '../listing/indexing.js';
import type { Note } from '../note.js';
import type { Properties } from '../properties.js';
import type { Content } from '../rendering/content.js';
import { linksToOwnNote, rememberSiteAddress } from '../site-addresses.js';
import { insertNote, keepVersion, replaceNote } from '../store.js';
import { threadNote } from '../threads.js';
import { isReachable } from '../visibility.js';
import { announce, type Change } from './announcements.js';
import { dateProperty, deriveNote } from './derive.js';
import { chooseSlug, cleanSlug } from './slug.js';
import { markTentative, settleSlug, slugOnOpening } from './tentative-slugs.js';

export interface NewNote {
  /** Default: `h-entry`. */
  type?: string;
  properties: Properties;
  /** A wish: it is cleaned, and numbered if it is taken. */
  slug?: string;
  /** Makes a repeat harmless: if a note already has this guid, that note is returned and nothing changes. */
  guid?: string;
}

/** Where an imported note comes from, and what it keeps from there. */
export interface Origin {
  /** The same on every run, and unique across sources. */
  key: string;
  guid?: string;
  createdAt?: number;
  updatedAt?: number;
  deletedAt?: number | null;
  /** Percent-encoded paths that will redirect to the note. */
  oldPaths?: string[];
}

export function addNote(context: Context, input: NewNote, content: Content, origin?: Origin): Note {
  const { db } = context;
  const { type = 'h-entry', properties } = input;
  const now = Date.now();
  const derived = deriveNote(context, { type, properties, content, deletedAt: origin?.deletedAt ?? null }, now);
  const updated = dateProperty(context, properties, 'updated');
  const createdAt = origin?.createdAt ?? now;
  const note = insertNote(db, {
    ...derived,
    // An undated draft is listed by when it was begun.
    publishedAt: derived.properties.published ? derived.publishedAt : createdAt,
    guid: origin?.guid ?? input.guid ?? `urn:uuid:${randomUUID()}`,
    slug: chooseSlug(input.slug, derived.title ?? derived.excerpt, (slug) => isSlugTaken(db, { ...derived, slug })),
    importKey: origin?.key ?? null,
    version: 1,
    createdAt,
    updatedAt: origin?.updatedAt ?? updated?.time ?? Math.min(derived.publishedAt, now),
  });
  if (!isReachable(note) && (origin || !cleanSlug(input.slug ?? ''))) markTentative(db, note, !origin);
  for (const path of origin?.oldPaths ?? []) addRedirect(db, path, note.id);
  return propagate(context, { after: note, imported: origin !== undefined });
}

export function reviseNote(context: Context, before: Note, properties: Properties, content: Content, wish = ''): Note {
  const { db } = context;
  const now = Date.now();
  const derived = deriveNote(
    context,
    { type: before.type, properties, content, deletedAt: before.deletedAt },
    now,
    before,
  );
  dateProperty(context, properties, 'updated');
  const isTaken = (slug: string): boolean => isSlugTaken(db, { ...derived, slug }, before.id);
  const isWished = cleanSlug(wish) !== '';
  if (isWished) settleSlug(db, before.id);
  const becomesPage = derived.postType === 'page' && before.postType !== 'page';
  const slug = isWished || becomesPage ? chooseSlug(isWished ? wish : before.slug, '', isTaken) : before.slug;
  if (slug === before.slug && isDeepStrictEqual(derived.properties, before.properties)) return before;

  const after = { ...before, ...derived, slug, version: before.version + 1, updatedAt: now };
  keepVersion(db, before);
  return storeChange(context, { before, after, imported: false });
}

/** Stores an edit, or a change of state. */
export function storeChange(context: Context, change: Required<Change>): Note {
  const { db } = context;
  const after = { ...change.after, slug: slugOnOpening(db, change.before, change.after) };
  replaceNote(db, after);
  movePermalink(db, change.before, after);
  return propagate(context, { ...change, after });
}

/** All that follows from a change, in its transaction. */
function propagate(context: Context, change: Change): Note {
  refreshIndexes(context, change);
  announce(context, change);
  return change.after;
}

/** The part that stays on this site: indexes, and every worker's cache. */
export function refreshIndexes(context: Context, { before, after }: Pick<Change, 'before' | 'after'>): void {
  const { db } = context;
  if (before) unindexNote(db, before);
  indexNote(db, after);
  threadNote(db, before, after);
  indexCards(db, before, after);
  if (linksToOwnNote(after.html)) rememberSiteAddress(db, context.urls.home);
  // Work on a draft must not show in Last-Modified, or cost readers their cache.
  if (isReachable(before) || isReachable(after)) advanceGeneration(db);
}
