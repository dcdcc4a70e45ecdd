import { isDeepStrictEqual } from 'node:util';
import type { Context } from '../../../base/context.js';
import { isWebUrl } from '../../../base/http/urls.js';
import { indexCards } from '../card-places.js';
import { SITE } from '../links.js';
import { indexNote, unindexNote } from '../listing/indexing.js';
import type { Note } from '../note.js';
import { valuesOf } from '../properties.js';
import { renderContentSafely } from '../rendering/content.js';
import { type Rendered, renderNote } from '../rendering/render.js';
import { rememberSiteAddress } from '../site-addresses.js';
import { findNote, replaceNote } from '../store.js';
import { threadNote } from '../threads.js';
import { refreshIndexes } from './changes.js';

const ADDRESS = / (?:href|src)="([^"]*)"/g;

/** The source has the address that the site had then. A link that has followed the site since must not go back. */
function keepingOwnLinks(before: Note, rendered: Rendered): Rendered {
  const addressesIn = (html: string): string[] => [...html.matchAll(ADDRESS)].map(([, url = '']) => url);
  const [had, has] = [new Set(addressesIn(before.html)), new Set(addressesIn(rendered.html))];
  const lost = [...had].filter((url) => url.startsWith(SITE) && !has.has(url));
  if (lost.length === 0) return rendered;
  const html = rendered.html.replace(ADDRESS, (attribute, url: string) => {
    const isMoved = (stored: string): boolean =>
      url.endsWith(stored.slice(1)) && isWebUrl(url.slice(0, 1 - stored.length));
    const own = !had.has(url) && lost.find(isMoved);
    return own ? attribute.replace(url, () => own) : attribute;
  });
  return { ...rendered, html };
}

/** Derives a note anew from its properties. That is no edit: it makes no version and tells no other site. */
export async function rebuildNote(context: Context, before: Note): Promise<boolean> {
  const { db } = context;
  const content = await renderContentSafely(valuesOf(before.properties, 'content'));
  const rendered = keepingOwnLinks(before, renderNote(context, before.type, before.properties, content));
  if (isDeepStrictEqual({ ...before, ...rendered }, before)) return false;
  return db.write(() => {
    const current = findNote(db, before.id);
    // An edit in the meantime has already derived it.
    if (!current || !isDeepStrictEqual(current.properties, before.properties)) return false;
    replaceNote(db, { ...current, ...rendered });
    refreshIndexes(context, { before: current, after: { ...current, ...rendered } });
    return true;
  });
}

/** Goes on until nothing changes: another card or poster may arrive between deriving a note and storing it. */
export async function rebuildNotes(context: Context, ids: number[]): Promise<void> {
  for (const id of ids) {
    let note = findNote(context.db, id);
    while (note && (await rebuildNote(context, note))) note = findNote(context.db, id);
  }
}

/** For many notes in a row: it indexes also one that looks the same, and leaves the cache to the caller. */
export function storeRendering({ db, urls }: Context, before: Note, rendered: Rendered): boolean {
  const after = { ...before, ...keepingOwnLinks(before, rendered) };
  const isChanged = !isDeepStrictEqual(after, before);
  if (isChanged) replaceNote(db, after);
  unindexNote(db, before);
  indexNote(db, after);
  threadNote(db, before, after);
  indexCards(db, before, after);
  if (after.html.includes(`${SITE}/notes/`)) rememberSiteAddress(db, urls.home);
  return isChanged;
}
