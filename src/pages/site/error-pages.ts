import type { FastifyReply, FastifyRequest } from 'fastify';
import type { Context } from '../../base/context.js';
import { describeFailure, type Failure, notFound, reportFailure } from '../../base/http/errors.js';
import { SAFE_HEADERS } from '../../base/http/headers.js';
import { findNoteByRoute } from '../../core/notes/addresses.js';
import { permalinkRoute } from '../../core/notes/permalinks.js';
import { isGone, isReachable } from '../../core/notes/visibility.js';
import { DEFAULT_SITE_SETTINGS, readSiteSettings, type SiteSettings } from '../../core/settings/store.js';
import { sitePage } from './layout.js';

const TITLES: Record<number, string> = {
  403: 'Not allowed',
  404: 'Not found',
  410: 'Gone',
  413: 'Too large',
  429: 'Too many requests',
  500: 'Something went wrong',
  503: 'Not right now',
};

function sendErrorPage(
  context: Context,
  site: SiteSettings,
  reply: FastifyReply,
  { status, message }: Failure,
): FastifyReply {
  const page = sitePage(context, site, 'error', { title: TITLES[status] ?? 'That did not work' }, { status, message });
  return reply.code(status).type(page.type).send(page.body);
}

export function answerWithErrorPage(
  context: Context,
  error: unknown,
  _request: FastifyRequest,
  reply: FastifyReply,
): FastifyReply {
  const message = reportFailure(reply, error);
  const failure = { status: reply.statusCode, message };
  reply.headers(SAFE_HEADERS);
  // After an unknown failure, the database may be what failed.
  const site = failure.status === 500 ? DEFAULT_SITE_SETTINGS : readSiteSettings(context.db);
  return sendErrorPage(context, site, reply, failure);
}

/** An address with no page may be a note's former one, or that of a deleted note. */
export function answerNotFound(context: Context, request: FastifyRequest, reply: FastifyReply): FastifyReply {
  const note = findNoteByRoute(context, request.url);
  if (note && isReachable(note)) return reply.redirect(context.urls.absolute(permalinkRoute(note)), 301);
  const failure =
    note && isGone(note) ? { status: 410, message: 'This note has been deleted.' } : describeFailure(notFound());
  return sendErrorPage(context, readSiteSettings(context.db), reply, failure);
}
