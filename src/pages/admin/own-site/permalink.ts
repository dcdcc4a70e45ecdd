import type { FastifyReply, FastifyRequest } from 'fastify';
import type { Context } from '../../../base/context.js';
import type { ResponseCache } from '../../../base/http/serving/response-cache.js';
import { renderView } from '../../../base/http/serving/views.js';
import { permalinkRoute, permalinkUrl } from '../../../core/notes/permalinks.js';
import { remarksOf } from '../../../core/notes/remarks.js';
import { findNoteBySlug } from '../../../core/notes/store.js';
import { findSession } from '../../../core/sessions/session.js';
import { readSiteSettings } from '../../../core/settings/store.js';
import { formatMoment } from '../../site/dates.js';
import { askedPart, askedRoute, notePage, servePermalink, slugOf } from '../../site/permalink.js';
import { sendToOwner } from './send.js';

/**
 * The owner's view of a note in any state, with controls above it.
 * With a cookie that is no session, the answer is the readers', so a hidden note cannot be told from a missing one.
 */
export async function serveOwnPermalink(
  context: Context,
  cache: ResponseCache,
  request: FastifyRequest,
  reply: FastifyReply,
): Promise<unknown> {
  const { db, urls } = context;
  const found = findNoteBySlug(db, slugOf(request));
  // A page also answers under /notes/, but no other note does outside it.
  const note = found?.postType === 'page' || request.url.startsWith('/notes/') ? found : undefined;
  const session = note && (await findSession(context, reply));
  if (!note || !session) return servePermalink(context, cache, request, reply);
  if (permalinkRoute(note) !== askedRoute(request)) return reply.redirect(permalinkUrl(urls, note), 301);
  const date = formatMoment(readSiteSettings(db), note.publishedAt);
  const remarks = remarksOf(context, note);
  const bar = renderView('admin/owner-bar', { urls, note, version: note.version, date, remarks, csrf: session.csrf });
  return sendToOwner(context, reply, notePage(context, note, askedPart(request), bar));
}
