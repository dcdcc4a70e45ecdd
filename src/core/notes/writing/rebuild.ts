import { isDeepStrictEqual } from 'node:util';
import type { Context } from '../../../base/context.js';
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

/** Derives a note anew from its properties. That is no edit: it makes no version and tells no other site. */
export async function rebuildNote(context: Context, before: Note): Promise<boolean> {
  const { db } = context;
  const content = await renderContentSafely(valuesOf(before.properties, 'content'));
  const rendered = renderNote(context, before.type, before.properties, content);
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

/** For many notes in a row: it indexes also one that looks the same, and leaves the cache to the caller. */
export function storeRendering({ db, urls }: Context, before: Note, rendered: Rendered): boolean {
  const after = { ...before, ...rendered };
  const isChanged = !isDeepStrictEqual(after, before);
  if (isChanged) replaceNote(db, after);
  unindexNote(db, before);
  indexNote(db, after);
  threadNote(db, before, after);
  indexCards(db, before, after);
  if (after.html.includes(`${SITE}/notes/`)) rememberSiteAddress(db, urls.home);
  return isChanged;
}
