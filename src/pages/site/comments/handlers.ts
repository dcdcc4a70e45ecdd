import type { FastifyReply, FastifyRequest } from 'fastify';
import type { Context } from '../../../base/context.js';
import { notFound, reportFailure } from '../../../base/http/errors.js';
import { field } from '../../../base/http/serving/fields.js';
import { noteRoute } from '../../../base/http/urls.js';
import { isOpenToComments } from '../../../core/comments/open.js';
import { receiveComment } from '../../../core/comments/receive.js';
import { faultOfToken, previewToken } from '../../../core/comments/signing.js';
import { mistakeIn } from '../../../core/comments/typed.js';
import { findNoteByRoute } from '../../../core/notes/addresses.js';
import type { Note } from '../../../core/notes/note.js';
import { permalinkRoute } from '../../../core/notes/permalinks.js';
import { isReachable } from '../../../core/notes/visibility.js';
import { commentRoute } from '../../../core/responses/comment-address.js';
import { isReaction, type StoredResponse } from '../../../core/responses/response.js';
import { findResponse } from '../../../core/responses/store.js';
import { settingOf } from '../../../core/settings/admin-settings.js';
import { slugOf } from '../permalink.js';
import { type Refusal, sendDraft, sendThanks } from './page.js';

/** Under its present or a former slug. A hidden note is as good as none. */
function noteIn(context: Context, request: FastifyRequest): Note | undefined {
  const note = findNoteByRoute(context, noteRoute(slugOf(request)));
  return isReachable(note) ? note : undefined;
}

/** The response that `to` names, if readers can see it under this note. */
function parentIn({ db }: Context, note: Note, source: unknown): StoredResponse | undefined {
  const parent = findResponse(db, Number(field(source, 'to')));
  return parent?.noteId === note.id && parent.status === 'approved' && !isReaction(parent) ? parent : undefined;
}

export function showCommentPage(context: Context, request: FastifyRequest, reply: FastifyReply): FastifyReply {
  const note = noteIn(context, request);
  if (!note) throw notFound();
  if (field(request.query, 'sent')) return sendThanks(context, reply, note);
  if (!isOpenToComments(context.db, note)) return reply.redirect(context.urls.path(permalinkRoute(note)), 302);
  const typed = { name: '', url: '', content: '' };
  return sendDraft(context, reply, { note, parent: parentIn(context, note, request.query), typed });
}

/** Only a program fills in the field that nobody sees. Another site could have its own visitors send for it. */
function isMeantToSend({ body, headers }: FastifyRequest): boolean {
  return field(body, 'action') === 'send' && !field(body, 'subject') && headers['sec-fetch-site'] !== 'cross-site';
}

/** Previews a comment, or sends one that was previewed. Whatever stops it, the answer holds all that was typed. */
export async function postComment(context: Context, request: FastifyRequest, reply: FastifyReply): Promise<unknown> {
  const { db, urls } = context;
  const { body } = request;
  const typed = { name: field(body, 'name'), url: field(body, 'url'), content: field(body, 'content') };
  const note = noteIn(context, request);
  if (!note || !settingOf(context, 'COMMENT_FORM') || !isOpenToComments(db, note)) {
    return sendDraft(context, reply.code(note ? 403 : 404), { note, typed, refusal: 'commentsClosed' });
  }

  const parent = parentIn(context, note, body);
  const fault = faultOfToken(db, note.id, field(body, 'token'));
  const token = fault === 'commentExpired' ? previewToken(db, note.id) : field(body, 'token');
  const answer = (status: number, refusal?: Refusal): FastifyReply =>
    sendDraft(context, reply.code(status), { note, parent, typed, token, refusal });

  const mistake = mistakeIn(context, typed);
  if (mistake) return answer(400, mistake);
  if (field(body, 'to') && !parent) return answer(409, 'commentParentGone');
  if (!isMeantToSend(request)) return answer(200);
  if (fault) return answer(400, fault);
  try {
    const receipt = await receiveComment(context, { note, parent, typed, ip: request.ip });
    return receipt === 'waits' ? reply.redirect(urls.path(`${commentRoute(note)}?sent=1`), 303) : answer(429, receipt);
  } catch (error) {
    reportFailure(reply, error);
    return answer(reply.statusCode, 'commentFailed');
  }
}
