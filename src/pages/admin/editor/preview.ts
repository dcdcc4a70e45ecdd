import type { FastifyRequest } from 'fastify';
import type { Context } from '../../../base/context.js';
import { InvalidInput } from '../../../base/errors.js';
import { field } from '../../../base/http/serving/fields.js';
import { renderView } from '../../../base/http/serving/views.js';
import type { Note } from '../../../core/notes/note.js';
import { findNote } from '../../../core/notes/store.js';
import { previewNote } from '../../../core/notes/writing/publishing.js';
import { readSiteSettings, readTimeZone } from '../../../core/settings/store.js';
import { entryView } from '../../site/entry.js';
import { readFields } from '../frame/submission.js';
import { applyForm } from './apply.js';
import { previewCopies } from './copies.js';
import { formOf, type NoteForm, readForm } from './form.js';

/** The note as its page will show it, and its copies. Nothing is stored. */
export async function previewHtml(context: Context, form: NoteForm, note?: Note): Promise<string> {
  const properties = applyForm(form, note?.properties ?? {}, false);
  const rendered = await previewNote(context, { type: note?.type, properties });
  const unsaved = { id: 0, guid: '', slug: '', publishedAt: 0, updatedAt: 0, ...rendered };
  const entry = renderView('admin/preview', entryView(context.urls, readSiteSettings(context.db), unsaved, 'page'));
  return entry + (await previewCopies(context, form, { ...rendered, properties }, note));
}

/** For the live preview. A form that cannot be shown yet is no failure of the request, so it answers 200. */
export async function livePreview(context: Context, request: FastifyRequest): Promise<object> {
  const fields = await readFields(request);
  const note = findNote(context.db, Number(field(fields, 'id')) || 0);
  const form = readForm(fields, formOf(note ?? { properties: {} }, readTimeZone(context.db)));
  try {
    return { html: await previewHtml(context, form, note) };
  } catch (error) {
    if (error instanceof InvalidInput) return { problem: error.message };
    throw error;
  }
}
