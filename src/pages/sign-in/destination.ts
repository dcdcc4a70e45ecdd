import type { FastifyReply } from 'fastify';
import type { Context } from '../../base/context.js';
import { clearCookie, readCookie, writeCookie } from '../../core/sessions/cookie.js';
import { fitsInRedirect, shortRoute } from '../../core/sessions/held-requests.js';
import { returnRoute } from '../../core/sessions/return-address.js';
import { hasSiteSettings } from '../../core/settings/store.js';

const NEXT_COOKIE = 'starpunk_next';
const NEXT_SECONDS = 3600;

/** A link from `starpunk login` or a QR code opens in a new tab, which does not know where the owner was going. */
export function rememberDestination(context: Context, reply: FastifyReply, next: string): void {
  if (next && next !== '/admin' && fitsInRedirect(next)) writeCookie(context, reply, NEXT_COOKIE, next, NEXT_SECONDS);
}

/** Ends a sign-in, by any method. */
export async function redirectAfterSignIn(context: Context, reply: FastifyReply, next: string): Promise<FastifyReply> {
  const { db, urls } = context;
  const remembered = readCookie(reply.request, NEXT_COOKIE);
  if (remembered !== undefined) clearCookie(context, reply, NEXT_COOKIE);
  const route = await shortRoute(db, returnRoute(next) || returnRoute(remembered ?? '') || '/admin');
  return reply.redirect(urls.path(route === '/admin' && !hasSiteSettings(db) ? '/admin/welcome' : route), 303);
}
