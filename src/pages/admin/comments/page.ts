import type { FastifyReply, FastifyRequest } from 'fastify';
import type { Context } from '../../../base/context.js';
import { field } from '../../../base/http/serving/fields.js';
import { shorten } from '../../../base/text.js';
import { SENDER_LIMITS } from '../../../core/comments/senders.js';
import { countComments, listComments, waitingComments } from '../../../core/comments/store.js';
import { permalinkRoute } from '../../../core/notes/permalinks.js';
import { findNote } from '../../../core/notes/store.js';
import { MAX_PENDING_COMMENTS } from '../../../core/responses/record.js';
import { settingOf, showSetting } from '../../../core/settings/admin-settings.js';
import { numberedPage, PAGE_SIZE } from '../frame/numbered-pages.js';
import { adminPage } from '../frame/page.js';

/** A flood is under a few notes, or is cleared as a whole. */
const FULLEST_NOTES = 5;

function noteLink({ db, urls }: Context, id: number): { label: string; path: string } | undefined {
  const note = findNote(db, id);
  return note && { label: shorten(note.title || note.excerpt || note.slug, 60), path: urls.path(permalinkRoute(note)) };
}

export function showComments(context: Context, request: FastifyRequest, reply: FastifyReply): FastifyReply {
  const { config, db, urls } = context;
  const search = field(request.query, 'q').trim();
  const path = urls.path(`/admin/comments?${new URLSearchParams({ q: search })}`);
  const { offset, pager } = numberedPage(request, path, countComments(db, search));
  const waiting = waitingComments(db);
  const withNote = <Row extends { noteId: number }>(row: Row): Row => ({ ...row, note: noteLink(context, row.noteId) });
  return adminPage(context, request, reply, 'admin/comments', {
    title: 'Comments',
    styles: ['comments-admin.css'],
    setting: showSetting(context, 'COMMENT_FORM'),
    isOn: settingOf(context, 'COMMENT_FORM'),
    sharesOneAddress: !config.TRUST_PROXY && 'x-forwarded-for' in request.headers,
    limits: { ...MAX_PENDING_COMMENTS, sender: SENDER_LIMITS },
    waiting: {
      count: waiting.reduce((sum, { count }) => sum + count, 0),
      upTo: Math.max(0, ...waiting.map(({ upTo }) => upTo)),
      notes: waiting.slice(0, FULLEST_NOTES).map(withNote),
    },
    search,
    comments: listComments(db, search, PAGE_SIZE, offset).map(withNote),
    pager,
  });
}
