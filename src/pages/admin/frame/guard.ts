import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import type { Context } from '../../../base/context.js';
import { HttpError, notFound } from '../../../base/http/errors.js';
import { resumeSession } from '../../../core/sessions/session.js';
import { hasCsrfToken, staleForm } from './csrf.js';
import { acceptForms, hasBodyType, URL_ENCODED } from './form-bodies.js';
import { headersOfRoute } from './headers.js';
import { restoreQuery, sendToSignIn } from './long-queries.js';

declare module 'fastify' {
  interface FastifyContextConfig {
    /** Answers in place of a refusal, to hand typed text back. It runs for strangers too, and must change nothing. */
    rescue?: (request: FastifyRequest, reply: FastifyReply) => Promise<unknown>;
  }
}

function isRead({ method }: FastifyRequest): boolean {
  return method === 'GET' || method === 'HEAD';
}

function isCheckedAfterParsing(request: FastifyRequest): boolean {
  if (isRead(request)) return false;
  return hasBodyType(request, URL_ENCODED) || 'rescue' in request.routeOptions.config;
}

async function check(context: Context, request: FastifyRequest, reply: FastifyReply): Promise<unknown> {
  const session = await resumeSession(context, reply);
  if (isRead(request)) return session ? restoreQuery(context, request, reply) : sendToSignIn(context, request, reply);
  if (session && (await hasCsrfToken(request, session))) return undefined;

  const { rescue } = request.routeOptions.config;
  if (!rescue || request.headers['sec-fetch-site'] === 'cross-site') {
    throw session ? staleForm() : new HttpError(401, 'Your session has ended, so nothing was changed. Sign in again.');
  }
  await rescue(request, reply.code(session ? 403 : 401));
  return reply;
}

/**
 * Puts every route of the scope behind a session, and every change behind the CSRF token: the header `x-csrf-token`
 * or the form field `_csrf`. URL-encoded forms arrive in `request.body`.
 *
 * In a multipart form, `_csrf` has to be the first field. It is checked before the route runs, and nothing is
 * taken from the stream. A route then streams the parts, however large, with `readMultipart(request.raw, limits)`.
 */
export async function guardAdmin(admin: FastifyInstance, context: Context): Promise<void> {
  acceptForms(admin);
  admin.addHook('onRequest', async (request, reply) => {
    reply.headers(headersOfRoute(request.routeOptions.url));
    return isCheckedAfterParsing(request) ? undefined : check(context, request, reply);
  });
  admin.addHook('preValidation', async (request, reply) =>
    isCheckedAfterParsing(request) ? check(context, request, reply) : undefined,
  );
  admin.setNotFoundHandler(async () => {
    throw notFound();
  });
  admin.setErrorHandler(async (error, request, reply) =>
    (await import('./failure.js')).answerFailure(context, error, request, reply),
  );
}
