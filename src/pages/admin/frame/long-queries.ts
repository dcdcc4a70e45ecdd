import { parse } from 'node:querystring';
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import type { Context } from '../../../base/context.js';
import { HttpError } from '../../../base/http/errors.js';
import { field } from '../../../base/http/serving/fields.js';
import { findHeld, fitsInRedirect, shortRoute } from '../../../core/sessions/held-requests.js';
import { leaveNotice } from './notice.js';

/** For each address, in each worker. A stranger can cause these writes. */
export const LONG_QUERIES_PER_MINUTE = 20;

const limiters = new WeakMap<FastifyInstance, ReturnType<FastifyInstance['createRateLimit']>>();

async function isTooFrequent(request: FastifyRequest): Promise<boolean> {
  const { server } = request;
  const limiter = limiters.get(server) ?? server.createRateLimit({ max: LONG_QUERIES_PER_MINUTE, timeWindow: 60_000 });
  limiters.set(server, limiter);
  const verdict = await limiter(request);
  return !verdict.isAllowed && verdict.isExceeded;
}

/** Signed out. A long query, such as a bookmarklet's quotation, waits in the database and not in the redirect. */
export async function sendToSignIn(
  { db, urls }: Context,
  request: FastifyRequest,
  reply: FastifyReply,
): Promise<unknown> {
  if (!fitsInRedirect(request.url) && (await isTooFrequent(request)))
    throw new HttpError(429, 'There were too many requests. Sign in, then open this address again.');
  const next = await shortRoute(db, request.url);
  return reply.redirect(urls.path(`/auth/login?next=${encodeURIComponent(next)}`), 303);
}

/** Signed in. The route sees the query that `?held=` stands for. */
export function restoreQuery(context: Context, request: FastifyRequest, reply: FastifyReply): unknown {
  const token = field(request.query, 'held');
  if (!token) return undefined;
  const held = findHeld(context.db, token);
  if (held) {
    request.query = parse(held.query);
    return undefined;
  }
  leaveNotice(context, reply, { text: 'What you sent here is no longer kept. Send it again.', tone: 'warning' });
  return reply.redirect(context.urls.path('/admin'), 303);
}
