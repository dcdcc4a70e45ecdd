import { isDeepStrictEqual } from 'node:util';
import type { Context } from '../../../base/context.js';
import type { Note } from '../note.js';
import { valuesOf } from '../properties.js';
import { renderContentSafely } from '../rendering/content.js';
import { renderNote } from '../rendering/render.js';
import { findNote, replaceNote } from '../store.js';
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
    if (current?.version !== before.version) return false;
    replaceNote(db, { ...current, ...rendered });
    refreshIndexes(context, { before: current, after: { ...current, ...rendered } });
    return true;
  });
}
