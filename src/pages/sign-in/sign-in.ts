import type { FastifyReply, FastifyRequest } from 'fastify';
import type { Context } from '../../base/context.js';
import { HttpError } from '../../base/http/errors.js';
import { field } from '../../base/http/serving/fields.js';
import { findLink, removeLink } from '../../core/sessions/links.js';
import { returnRoute } from '../../core/sessions/return-address.js';
import { resumeSession, startSession } from '../../core/sessions/session.js';
import { redirectAfterSignIn, rememberDestination } from './destination.js';
import { signInPage } from './sign-in-page.js';

const SPENT_LINK = 'This link has been used already, or has expired.';

/** Opening a link only shows a button, so that a chat app's preview cannot use it up. */
export async function showSignIn(context: Context, request: FastifyRequest, reply: FastifyReply): Promise<unknown> {
  const token = field(request.query, 'token');
  const next = returnRoute(field(request.query, 'next'));
  const link = token && findLink(context, token);
  if (link) return signInPage(context, reply, { token, next, isByQrCode: link.method === 'qr' });
  if (await resumeSession(context, reply)) return redirectAfterSignIn(context, reply, next);
  rememberDestination(context, reply, next);
  return signInPage(context, reply.code(token ? 403 : 200), { next, problem: token && SPENT_LINK });
}

/** With a link's token or a passkey's answer, signs in at once. With neither, sets off to the IndieAuth provider. */
export async function signIn(context: Context, request: FastifyRequest, reply: FastifyReply): Promise<unknown> {
  if (field(request.body, 'credential')) return (await import('./with-passkey.js')).signIn(context, request, reply);
  const token = field(request.body, 'token');
  if (!token) return (await import('./with-provider.js')).leaveForProvider(context, request, reply);
  const next = returnRoute(field(request.body, 'next'));
  const remember = field(request.body, 'remember') !== '';
  const link = findLink(context, token);
  if (!link) return signInPage(context, reply.code(403), { next, problem: SPENT_LINK });
  await startSession(context, reply, { ...link, remember }, () => {
    if (!findLink(context, token)) throw new HttpError(403, SPENT_LINK);
    removeLink(context.db, token);
  });
  return redirectAfterSignIn(context, reply, next);
}
