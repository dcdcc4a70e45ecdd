import type { FastifyReply, FastifyRequest } from 'fastify';
import { hasCsrfToken, staleForm } from '../admin/csrf.js';
import { plainPage, redirectWithNotice } from '../admin/page.js';
import type { Context } from '../context.js';
import { clearCookie, SESSION_COOKIE } from './cookie.js';
import { resumeSession } from './session.js';
import { removeSession } from './store.js';

export async function showSignOut(context: Context, _request: FastifyRequest, reply: FastifyReply): Promise<unknown> {
  if (!(await resumeSession(context, reply))) return reply.redirect(context.urls.path('/auth/login'), 303);
  return plainPage(context, reply, 'admin/sign-out', { title: 'Sign out' });
}

export async function signOut(context: Context, request: FastifyRequest, reply: FastifyReply): Promise<unknown> {
  const { db } = context;
  const session = await resumeSession(context, reply);
  if (session) {
    if (!(await hasCsrfToken(request, session))) throw staleForm();
    await db.write(() => removeSession(db, session.id));
    clearCookie(context, reply, SESSION_COOKIE);
  }
  return redirectWithNotice(context, reply, '/auth/login', 'You are signed out.');
}
