import type { FastifyReply, FastifyRequest, onRequestHookHandler } from 'fastify';
import type { Context } from '../../base/context.js';
import { type Failure, reportFailure } from '../../base/http/errors.js';
import { SAFE_HEADERS } from '../../base/http/headers.js';
import { findNoteByRoute } from '../../core/notes/addresses.js';
import { permalinkRoute } from '../../core/notes/permalinks.js';
import { isGone, isReachable } from '../../core/notes/visibility.js';
import { DEFAULT_SITE_SETTINGS, readSiteSettings, type SiteSettings } from '../../core/settings/store.js';
import { type Phrase, wordsIn } from '../../core/words/words.js';
import { sitePage } from './layout.js';

const TITLES: Record<number, Phrase> = {
  403: 'notAllowed',
  404: 'notFound',
  410: 'gone',
  413: 'tooLarge',
  429: 'tooManyRequests',
  500: 'serverError',
  503: 'unavailable',
};
/** All that a reader is likely to meet. Other messages are for programmers, and stay in English. */
const MESSAGES: Record<number, Phrase> = { 404: 'nothingHere', 410: 'deleted' };

function sendErrorPage(
  context: Context,
  site: SiteSettings,
  reply: FastifyReply,
  { status, message }: Pick<Failure, 'status'> & Partial<Failure>,
): FastifyReply {
  const words = wordsIn(site.language);
  const phrase = MESSAGES[status];
  const data = { status, message: phrase ? words.text(phrase) : message, isEnglish: !phrase };
  const page = sitePage(context, site, 'error', { title: words.text(TITLES[status] ?? 'failed') }, data);
  return reply.code(status).type(page.type).send(page.body);
}

/** After an unknown failure, the database may be what failed. */
function settingsIfReadable({ db }: Context): SiteSettings {
  try {
    return readSiteSettings(db);
  } catch {
    return DEFAULT_SITE_SETTINGS;
  }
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
  return sendErrorPage(context, settingsIfReadable(context), reply, failure);
}

/** An address with no page may be a note's former one, or that of a deleted note. */
export function answerNotFound(context: Context, request: FastifyRequest, reply: FastifyReply): FastifyReply {
  const note = findNoteByRoute(context, request.url);
  if (note && isReachable(note)) return reply.redirect(context.urls.absolute(permalinkRoute(note)), 301);
  return sendErrorPage(context, readSiteSettings(context.db), reply, { status: note && isGone(note) ? 410 : 404 });
}

/** A hook for each route that 1.0.0 did not have: an imported address that led to a note goes on doing so. */
export function yieldToImported(context: Context): onRequestHookHandler {
  return (request, reply, done) => {
    if (isReachable(findNoteByRoute(context, request.url))) answerNotFound(context, request, reply);
    else done();
  };
}
