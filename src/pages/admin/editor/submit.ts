import type { FastifyReply, FastifyRequest } from 'fastify';
import type { Context } from '../../../base/context.js';
import { HttpError } from '../../../base/http/errors.js';
import { field } from '../../../base/http/serving/fields.js';
import { approveIfRead } from '../../../core/answers/answering.js';
import { deleteMedia } from '../../../core/media/library.js';
import type { MediaFile } from '../../../core/media/store.js';
import type { Note } from '../../../core/notes/note.js';
import { findNote } from '../../../core/notes/store.js';
import { EditConflict } from '../../../core/notes/writing/publishing.js';
import { sessionOf } from '../../../core/sessions/session.js';
import { readTimeZone } from '../../../core/settings/store.js';
import { confirmChoice } from '../../../protocols/syndication/announce.js';
import { reportProblem } from '../frame/failure.js';
import { isFromScript } from '../frame/form-bodies.js';
import { guidOfForm } from '../frame/form-guid.js';
import { holdForm, NOT_SAVED_YET } from '../frame/held-form.js';
import { type Fields, readFields, readSubmission } from '../frame/submission.js';
import { attachFiles } from './attachments.js';
import { formOf, readForm } from './form.js';
import { type EditorState, editorPage } from './page.js';
import { previewHtml } from './preview.js';
import { saveEdit, saveNew } from './save.js';
import { answerSaved } from './saved.js';
import { differences } from './summary.js';

const REMOVED = 'This note has been removed for good. Your text is below, as a new note.';

/** `isRemoved`: the form edits a note that is no longer there. */
function editorStateOf({ db }: Context, request: FastifyRequest, fields: Fields): EditorState & { isRemoved: boolean } {
  const id = field(request.params, 'id');
  const note = findNote(db, Number(id));
  const form = readForm(fields, formOf(note ?? { properties: {} }, readTimeZone(db)));
  return { note, form, isUnsaved: true, isRemoved: id !== '' && !note };
}

/** The second of two equal submissions brought its own copies of the files. */
async function removeUnused(context: Context, files: MediaFile[], saved: Note): Promise<void> {
  const unused = files.filter(({ name }) => !JSON.stringify(saved.properties).includes(name));
  await Promise.allSettled(unused.map(({ name }) => deleteMedia(context, name)));
}

/** Previews or saves the form. Whatever fails, the answer is the form again with all its text. */
export async function submitNote(context: Context, request: FastifyRequest, reply: FastifyReply): Promise<unknown> {
  const { fields, files, failure } = await readSubmission(context, request);
  const state = editorStateOf(context, request, fields);
  const { note, form } = state;
  const action = field(fields, 'action');
  const asDraft = action === 'draft';
  const guid = guidOfForm([form, asDraft]);
  attachFiles(context, form, files);
  try {
    if (failure) throw failure;
    if (state.isRemoved) throw new HttpError(404, REMOVED);
    if (action !== 'publish' && !asDraft) {
      return editorPage(context, reply, { ...state, preview: await previewHtml(context, form, note) });
    }
    const saved = await (note ? saveEdit(context, note, form, asDraft) : saveNew(context, form, asDraft, guid));
    await approveIfRead(context, saved, field(fields, 'read'));
    await confirmChoice(context, saved, fields.copy ?? []);
    await removeUnused(context, files, saved);
    return answerSaved(context, reply, state, saved, field(fields, 'stay') !== '');
  } catch (error) {
    // The script then has the browser send the form, and that gets the page below.
    if (isFromScript(request)) return {};
    if (!(error instanceof EditConflict)) {
      return editorPage(context, reply, { ...state, problem: reportProblem(reply, error) });
    }
    const { current } = error;
    return editorPage(context, reply.code(409), {
      ...state,
      note: current,
      form: { ...form, version: current.version },
      conflict: differences(formOf(current, form.zone), form),
    });
  }
}

export async function rescueNote(context: Context, request: FastifyRequest, reply: FastifyReply): Promise<unknown> {
  const fields = await readFields(request);
  if (!sessionOf(request)) return holdForm(context, request, reply, fields);
  return editorPage(context, reply, {
    ...editorStateOf(context, request, fields),
    problem: { message: NOT_SAVED_YET },
  });
}
