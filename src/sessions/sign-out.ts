import type { FastifyReply, FastifyRequest } from 'fastify';
import { hasCsrfToken, staleForm } from '../admin/csrf.js';
import { plainPage, redirectWithNotice } from '../admin/page.js';
import type { Context } from '../context.js';
import { forgetMeasurements } from '../monitoring/epoch.js';
import { clearCookie, SESSION_COOKIE } from './cookie.js';
import { resumeSession } from './session.js';
import { removeSession } from './store.js';

export async function showSignOut(context: Context, _request: FastifyRequest, reply: FastifyReply): Promise<unknown> {
  if (!(await resumeSession(context, reply))) return reply.redirect(context.urls.path('/auth/login'), 303);
  return plainPage(context, reply, 'admin/sign-out', { title: 'Sign out' });
}

/** `end` removes the request's own session, and perhaps others. What the workers have measured goes with it. */
export async function signOutWith(context: Context, reply: FastifyReply, end: () => void): Promise<unknown> {
  const { db } = context;
  await db.write(() => {
    end();
    forgetMeasurements(db);
  });
  clearCookie(context, reply, SESSION_COOKIE);
  return redirectWithNotice(context, reply, '/auth/login', 'You are signed out.');
}

export async function signOut(context: Context, request: FastifyRequest, reply: FastifyReply): Promise<unknown> {
  const session = await resumeSession(context, reply);
  if (!session) return reply.redirect(context.urls.path('/auth/login'), 303);
  if (!(await hasCsrfToken(request, session))) throw staleForm();
  return signOutWith(context, reply, () => removeSession(context.db, session.id));
}
