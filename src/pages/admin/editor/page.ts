import type { FastifyReply, FastifyRequest } from 'fastify';
import type { Context } from '../../../base/context.js';
import { field, fields } from '../../../base/http/serving/fields.js';
import { findAnswerable } from '../../../core/answers/answerable.js';
import { followsAnybody } from '../../../core/following/store.js';
import { MAX_FILE_BYTES } from '../../../core/media/limits.js';
import { findMedia } from '../../../core/media/store.js';
import { ownerNotes } from '../../../core/notes/listing/owner-lists.js';
import type { Note } from '../../../core/notes/note.js';
import { remarksOf } from '../../../core/notes/remarks.js';
import { allTags } from '../../../core/notes/tags.js';
import { isDraft, isReachable, VISIBILITIES } from '../../../core/notes/visibility.js';
import { settingOf } from '../../../core/settings/admin-settings.js';
import { readTimeZone } from '../../../core/settings/store.js';
import { answeringView } from '../answers/in-editor.js';
import type { Problem } from '../frame/failure.js';
import { LINKED_MEDIA_HEADERS } from '../frame/headers.js';
import { MAX_SUGGESTED_TAGS } from '../frame/limits.js';
import { adminPage } from '../frame/page.js';
import { attachFiles, looksOf } from './attachments.js';
import { chosenCopies, copiesView, usualCopies } from './copies.js';
import { formOf, htmlContent, type NoteForm, RESPONSES, readForm } from './form.js';
import { noteRow, requestedNote } from './note-rows.js';
import { unshownProperties } from './summary.js';

const RECENT_NOTES = 5;
/** From this many characters, the preview is beside the text where there is room. */
const LONG_TEXT_LENGTH = 600;

export interface EditorState {
  form: NoteForm;
  /** Absent for a new note. */
  note?: Note;
  /** The form holds what the owner sent, which is not saved. */
  isUnsaved?: boolean;
  problem?: Problem;
  preview?: string;
  /** Where the newer version differs from the form. */
  conflict?: [label: string, value: string][];
}

/** The words that the form responds to, if they were sent here or are in the reader. */
async function wordsInView(context: Context, form: NoteForm): Promise<object | undefined> {
  const sentHere = answeringView(context, form);
  if (sentHere || !form.target || !followsAnybody(context.db)) return sentHere;
  return (await import('../reader/acting/in-editor.js')).postInEditor(context, form.target);
}

export async function editorPage(context: Context, reply: FastifyReply, state: EditorState): Promise<unknown> {
  const { db } = context;
  const { form, note } = state;
  const copies = copiesView(db, form, note);
  const answering = await wordsInView(context, form);
  const query = /\?.*/s.exec(reply.request.url)?.[0] ?? '';
  reply.headers(LINKED_MEDIA_HEADERS);
  return adminPage(context, reply.request, reply, note ? 'admin/edit' : 'admin/write', {
    ...state,
    title: note ? 'Edit note' : 'Write',
    styles: [
      'editor.css',
      'editor-text.css',
      'editor-media.css',
      'code.css',
      'formulas.css',
      ...(answering ? ['answers.css', 'faces.css'] : []),
      ...(copies ? ['editor-copies.css'] : []),
    ],
    scripts: ['editor.js'],
    route: note ? `/admin/notes/${note.id}` : `/admin${query}`,
    row: note && noteRow(context, note),
    remarks: note && remarksOf(context, note),
    isPublished: note && !isDraft(note.properties),
    isLive: isReachable(note),
    isHtml: note && htmlContent(note.properties) !== undefined,
    unshown: unshownProperties(note?.properties ?? {}),
    attachments: form.attachments.map((row) => ({ ...row, ...looksOf(context, row) })),
    tags: allTags(db).slice(0, MAX_SUGGESTED_TAGS),
    recent: note
      ? []
      : ownerNotes(db, { limit: RECENT_NOTES, isWriting: true }).map((recent) => noteRow(context, recent)),
    copies,
    answering,
    hasCommentForm: settingOf(context, 'COMMENT_FORM'),
    longFrom: LONG_TEXT_LENGTH,
    responses: RESPONSES,
    visibilities: VISIBILITIES,
    maxFileBytes: MAX_FILE_BYTES,
  });
}

/** A new note. The query can fill it in: the bookmarklets and the media library link here. */
export function showComposer(context: Context, { query }: FastifyRequest, reply: FastifyReply): Promise<unknown> {
  const response = Object.keys(RESPONSES).find((name) => field(query, name));
  const quote = field(query, 'quote').trim();
  const answered = response === 'in-reply-to' ? findAnswerable(context, field(query, response)) : undefined;
  const filled = {
    response,
    target: response && field(query, response),
    name: field(query, 'name'),
    page: field(query, 'page'),
    visibility: VISIBILITIES.find((name) => name === field(query, 'visibility')) ?? (answered && 'unlisted'),
    warning: answered?.said.warning,
    content: (quote && `${quote.replace(/^/gm, '> ')}\n\n`) + field(query, 'content'),
  };
  const form = readForm(filled, formOf({ properties: {} }, readTimeZone(context.db)));
  attachFiles(
    context,
    form,
    fields(query, 'media').flatMap((name) => findMedia(context.db, name) ?? []),
  );
  if (!form.isPage && form.visibility === 'public') form.copies = usualCopies(context.db);
  return editorPage(context, reply, { form });
}

export function showEditor(context: Context, request: FastifyRequest, reply: FastifyReply): Promise<unknown> {
  const note = requestedNote(context, request);
  const form = { ...formOf(note, readTimeZone(context.db)), copies: chosenCopies(context.db, note) };
  return editorPage(context, reply, { note, form });
}
