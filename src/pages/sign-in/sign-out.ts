import type { FastifyReply, FastifyRequest } from 'fastify';
import type { Context } from '../../base/context.js';
import { resumeSession } from '../../core/sessions/session.js';
import { hasCsrfToken, staleForm } from '../admin/frame/csrf.js';
import { plainPage } from '../admin/frame/page.js';
import { closeSession, signOutWith } from '../admin/frame/signing-out.js';

export async function showSignOut(context: Context, _request: FastifyRequest, reply: FastifyReply): Promise<unknown> {
  if (!(await resumeSession(context, reply))) return reply.redirect(context.urls.path('/auth/login'), 303);
  return plainPage(context, reply, 'admin/sign-out', { title: 'Sign out' });
}

export async function signOut(context: Context, request: FastifyRequest, reply: FastifyReply): Promise<unknown> {
  const session = await resumeSession(context, reply);
  if (!session) return reply.redirect(context.urls.path('/auth/login'), 303);
  if (!(await hasCsrfToken(request, session))) throw staleForm();
  return signOutWith(context, reply, () => closeSession(context.db, session.id));
}
