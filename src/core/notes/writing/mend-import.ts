import type { Context } from '../../../base/context.js';
import { isSlugTaken } from '../addresses.js';
import type { Note } from '../note.js';
import { type Properties, valuesOf } from '../properties.js';
import { renderContentSafely } from '../rendering/content.js';
import { findNote, keepVersion } from '../store.js';
import { storeChange } from './changes.js';
import { deriveNote } from './derive.js';
import { validateNote } from './validate.js';

/** An imported note is dated by its source, so only an edit puts its last change after its arrival. */
export function isUnedited({ updatedAt, createdAt, version, deletedAt }: Note): boolean {
  return deletedAt === null && (updatedAt < createdAt || (updatedAt === createdAt && version === 1));
}

/**
 * Gives an imported note what a later import found for it. That is no edit: its dates stay and nobody is told.
 * Returns the step to run inside `db.write`, which does nothing if the note has changed in the meantime.
 */
export async function planMending(context: Context, planned: Note, given: Properties): Promise<() => Note | undefined> {
  const { db } = context;
  validateNote(planned.type, given);
  const content = await renderContentSafely(valuesOf(given, 'content'));
  return () => {
    const before = findNote(db, planned.id);
    if (before?.version !== planned.version) return undefined;
    const { 'mp-channel': _, ...asNote } = given;
    const properties = isSlugTaken(db, { ...before, postType: 'page' }, before.id) ? asNote : given;
    const derived = deriveNote(context, { ...before, properties, content }, Date.now(), before);
    keepVersion(db, before);
    return storeChange(context, {
      before,
      after: { ...before, ...derived, version: before.version + 1 },
      imported: true,
    });
  };
}
