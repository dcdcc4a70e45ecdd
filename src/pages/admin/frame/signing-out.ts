import type { FastifyReply } from 'fastify';
import type { Context } from '../../../base/context.js';
import { clearCookie, SESSION_COOKIE } from '../../../core/sessions/cookie.js';
import { forgetMeasurements } from '../../../operations/monitoring/epoch.js';
import { redirectWithNotice } from './page.js';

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
