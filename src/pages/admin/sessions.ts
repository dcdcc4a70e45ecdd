import type { FastifyReply, FastifyRequest } from 'fastify';
import type { Context } from '../../base/context.js';
import { field } from '../../base/http/serving/fields.js';
import { removeAllLinks } from '../../core/sessions/links.js';
import { sessionOf } from '../../core/sessions/session.js';
import { activeSessions, removeAllSessions, removeSession } from '../../core/sessions/store.js';
import { adminPage, redirectWithNotice } from './page.js';
import { signOutWith } from './signing-out.js';

/** In this order, because each browser also claims to be the ones after it. */
const BROWSERS = {
  Edge: /Edg\w*\//,
  Opera: /OPR\//,
  Firefox: /Firefox|FxiOS/,
  Chrome: /Chrom|CriOS/,
  Safari: /Safari/,
};
const SYSTEMS = {
  iPhone: /iPhone/,
  iPad: /iPad/,
  Android: /Android/,
  Windows: /Windows/,
  macOS: /Mac/,
  Linux: /Linux/,
};

function deviceOf(userAgent: string): string {
  const [browser, system] = [BROWSERS, SYSTEMS].map(
    (names) => Object.entries(names).find(([, pattern]) => pattern.test(userAgent))?.[0],
  );
  return browser ? `${browser}${system ? ` on ${system}` : ''}` : userAgent || 'Unknown browser';
}

export function listSessions(context: Context, request: FastifyRequest, reply: FastifyReply): FastifyReply {
  const sessions = activeSessions(context.db, context.config.ADMIN_ME).map((session) => ({
    ...session,
    device: deviceOf(session.userAgent),
    isCurrent: session.id === sessionOf(request)?.id,
  }));
  sessions.sort((a, b) => Number(b.isCurrent) - Number(a.isCurrent));
  return adminPage(context, request, reply, 'admin/sessions', { title: 'Sessions', sessions });
}

export async function endSession(context: Context, request: FastifyRequest, reply: FastifyReply): Promise<unknown> {
  const { db } = context;
  const id = Number(field(request.params, 'id'));
  const end = (): void => removeSession(db, id);
  if (id === sessionOf(request)?.id) return signOutWith(context, reply, end);
  await db.write(end);
  return redirectWithNotice(context, reply, '/admin/sessions', 'That session has ended.');
}

export function endAllSessions(context: Context, _request: FastifyRequest, reply: FastifyReply): Promise<unknown> {
  return signOutWith(context, reply, () => {
    removeAllSessions(context.db);
    removeAllLinks(context.db);
  });
}
