import { isDeepStrictEqual } from 'node:util';
import type { Context } from '../../../base/context.js';
import type { Note } from '../../../core/notes/note.js';
import { createNote, EditConflict, updateNote } from '../../../core/notes/writing/publishing.js';
import { cleanSlug } from '../../../core/notes/writing/slug.js';
import { applyForm } from './apply.js';
import type { NoteForm } from './form.js';

export function saveNew(context: Context, form: NoteForm, asDraft: boolean, guid: string): Promise<Note> {
  return createNote(context, { properties: applyForm(form, {}, asDraft), slug: form.slug, guid });
}

/** Rejects with `EditConflict` if the note has changed since the form was made, unless it now is as the form says. */
export async function saveEdit(context: Context, note: Note, form: NoteForm, asDraft: boolean): Promise<Note> {
  const properties = (current: Note): Note['properties'] => applyForm(form, current.properties, asDraft);
  const slug = form.slug === note.slug ? undefined : form.slug;
  try {
    return await updateNote(context, note.id, { properties, slug, version: form.version });
  } catch (error) {
    if (!(error instanceof EditConflict)) throw error;
    const { current } = error;
    const hasSlug = form.slug === current.slug || ['', current.slug].includes(cleanSlug(form.slug));
    if (hasSlug && isDeepStrictEqual(properties(current), current.properties)) return current;
    throw error;
  }
}
