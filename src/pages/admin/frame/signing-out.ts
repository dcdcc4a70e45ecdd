import type { FastifyReply } from 'fastify';
import type { Context } from '../../../base/context.js';
import type { Db } from '../../../base/db/db.js';
import { clearCookie, SESSION_COOKIE } from '../../../core/sessions/cookie.js';
import { removeSession } from '../../../core/sessions/store.js';
import { forgetMeasurements } from '../../../operations/monitoring/epoch.js';
import { removeDevicesOf } from '../../../protocols/notifications/stored/devices.js';
import { redirectWithNotice } from './page.js';

/** A browser that is signed out gets no more notifications. Call it inside a write. */
export function closeSession(db: Db, id: number): void {
  removeSession(db, id);
  removeDevicesOf(db, id);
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
