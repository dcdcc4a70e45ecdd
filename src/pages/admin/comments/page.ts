import type { FastifyReply, FastifyRequest } from 'fastify';
import type { Context } from '../../../base/context.js';
import { field } from '../../../base/http/serving/fields.js';
import { SENDER_LIMITS } from '../../../core/comments/senders.js';
import { countComments, listComments, waitingComments } from '../../../core/comments/store.js';
import { MAX_PENDING_COMMENTS } from '../../../core/responses/record.js';
import { settingOf, showSetting } from '../../../core/settings/admin-settings.js';
import { noteLink } from '../frame/note-link.js';
import { numberedPage, PAGE_SIZE } from '../frame/numbered-pages.js';
import { adminPage } from '../frame/page.js';
import { listData, placeIn } from '../responses/place.js';
import { responseRow } from '../responses/row.js';

/** A flood is under a few notes, or is cleared as a whole. */
const FULLEST_NOTES = 5;

export function showComments(context: Context, request: FastifyRequest, reply: FastifyReply): FastifyReply {
  const { config, db, urls } = context;
  const search = field(request.query, 'q').trim();
  const path = urls.path(`/admin/comments?${new URLSearchParams({ q: search })}`);
  const { offset, pager } = numberedPage(request, path, countComments(db, search));
  const waiting = waitingComments(db);
  const place = placeIn(request, '/admin/comments', { q: search, page: offset ? String(offset / PAGE_SIZE + 1) : '' });
  const rows = listComments(db, search, PAGE_SIZE, offset).map((comment) =>
    responseRow(context, comment, { id: comment.id, isNew: false }),
  );
  return adminPage(context, request, reply, 'admin/comments', {
    ...listData(place, rows),
    title: 'Comments',
    setting: showSetting(context, 'COMMENT_FORM'),
    isOn: settingOf(context, 'COMMENT_FORM'),
    sharesOneAddress: !config.TRUST_PROXY && 'x-forwarded-for' in request.headers,
    limits: { ...MAX_PENDING_COMMENTS, sender: SENDER_LIMITS },
    waiting: {
      count: waiting.reduce((sum, { count }) => sum + count, 0),
      upTo: Math.max(0, ...waiting.map(({ upTo }) => upTo)),
      notes: waiting.slice(0, FULLEST_NOTES).map((each) => ({ ...each, note: noteLink(context, each.noteId) })),
    },
    search,
    pager,
  });
}
