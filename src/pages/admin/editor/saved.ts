import type { FastifyReply } from 'fastify';
import type { Context } from '../../../base/context.js';
import type { Note } from '../../../core/notes/note.js';
import { readSiteSettings } from '../../../core/settings/store.js';
import { formatMoment } from '../../site/dates.js';
import { isFromScript } from '../frame/form-bodies.js';
import { leaveNotice } from '../frame/notice.js';
import { noteRow } from './note-rows.js';
import type { EditorState } from './page.js';

function outcome(context: Context, saved: Note, before?: Note): string {
  if (saved.state === 'draft') return 'Saved as a draft.';
  if (saved.state === 'deleted') return 'Saved. The note is still in the trash.';
  if (saved.state === 'scheduled') {
    return `Scheduled for ${formatMoment(readSiteSettings(context.db), saved.publishedAt)}.`;
  }
  if (saved.state === before?.state) return 'Saved.';
  return {
    public: saved.postType === 'page' ? 'Published. To link to it, add it under Settings, Menu.' : 'Published.',
    unlisted: 'Published, for those who have the link.',
    private: 'Saved, for you alone.',
  }[saved.state];
}

/** Leads on to the next page. A script that `wantsToStay` may keep its own, unless the note's state has changed. */
export function answerSaved(
  context: Context,
  reply: FastifyReply,
  { form, note }: EditorState,
  saved: Note,
  wantsToStay: boolean,
): object {
  const text = outcome(context, saved, note);
  const { editPath, permalink } = noteRow(context, saved);
  if (wantsToStay && saved.state === (note?.state ?? 'draft')) {
    return { stored: { id: saved.id, version: saved.version, path: editPath, permalink, outcome: text } };
  }
  leaveNotice(context, reply, { text, note: saved.id, saved: form.key });
  const next = note ? editPath : context.urls.path('/admin');
  return isFromScript(reply.request) ? { next } : reply.redirect(next, 303);
}
