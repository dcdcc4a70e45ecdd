import type { FastifyReply, FastifyRequest } from 'fastify';
import type { Context } from '../../base/context.js';

export const SESSION_COOKIE = 'starpunk_session';

export function readCookie(request: FastifyRequest, name: string): string | undefined {
  return request.server.parseCookie(request.headers.cookie ?? '')[name];
}

/** With no `maxAge`, in seconds, the browser drops the cookie when it closes. */
export function writeCookie(context: Context, reply: FastifyReply, name: string, value: string, maxAge?: number): void {
  const cookie = reply.server.serializeCookie(name, value, {
    path: context.urls.basePath || '/',
    httpOnly: true,
    sameSite: 'lax',
    secure: context.config.SESSION_SECURE,
    maxAge,
  });
  reply.header('Set-Cookie', cookie);
}

export function clearCookie(context: Context, reply: FastifyReply, name: string): void {
  writeCookie(context, reply, name, '', 0);
}
