import type { FastifyReply, FastifyRequest } from 'fastify';
import type { Context } from '../../base/context.js';
import { Unavailable } from '../../base/errors.js';
import { csrfTokenOf, hashToken, newToken } from '../../base/tokens.js';
import { settingOf } from '../settings/admin-settings.js';
import { clearCookie, readCookie, SESSION_COOKIE, writeCookie } from './cookie.js';
import { extendSession, findActiveSession, insertSession, removeSession, type StoredSession } from './store.js';

export const EXTEND_INTERVAL_MS = 5 * 60_000;
/** A page is not kept waiting for the lock: the next request extends the session as well. */
const EXTEND_WAIT_MS = 50;
export const MAX_USER_AGENT_LENGTH = 300;

export interface Session extends Pick<StoredSession, 'id' | 'method' | 'me' | 'declinedPasskey'> {
  csrf: string;
}

export interface SignIn extends Pick<StoredSession, 'method' | 'me'> {
  remember: boolean;
}

const sessions = new WeakMap<FastifyRequest, Session>();

function lifetimeMs({ config }: Context, remember: boolean): number {
  return 1000 * (remember ? config.SESSION_TIMEOUT_REMEMBER : config.SESSION_TIMEOUT);
}

function sendToken(context: Context, reply: FastifyReply, token: string, remember: boolean): void {
  writeCookie(context, reply, SESSION_COOKIE, token, remember ? context.config.SESSION_TIMEOUT_REMEMBER : undefined);
}

/** `admit` runs in the same transaction and throws to refuse, so that a link is used up only if a session starts. */
export async function startSession(
  context: Context,
  reply: FastifyReply,
  { method, me, remember }: SignIn,
  admit?: () => void,
): Promise<void> {
  const { db, log } = context;
  const { request } = reply;
  const token = newToken();
  await db.write(() => {
    admit?.();
    const former = findActiveSession(
      db,
      hashToken(readCookie(request, SESSION_COOKIE) ?? ''),
      settingOf(context, 'ADMIN_ME'),
    );
    if (former) removeSession(db, former.id);
    const now = Date.now();
    insertSession(db, hashToken(token), {
      method,
      me,
      remember: remember ? 1 : 0,
      userAgent: (request.headers['user-agent'] ?? '').slice(0, MAX_USER_AGENT_LENGTH),
      ip: request.ip,
      createdAt: now,
      seenAt: now,
      expiresAt: now + lifetimeMs(context, remember),
    });
  });
  sendToken(context, reply, token, remember);
  log.info({ event: 'signed_in', by: method, ip: request.ip }, 'The owner signed in');
}

async function extend(context: Context, reply: FastifyReply, token: string, stored: StoredSession): Promise<void> {
  const { db } = context;
  const remember = stored.remember === 1;
  const lifetime = lifetimeMs(context, remember);
  if (Date.now() - stored.seenAt < Math.min(EXTEND_INTERVAL_MS, lifetime / 10)) return;
  try {
    await db.write(() => extendSession(db, stored, reply.request.ip, lifetime), EXTEND_WAIT_MS);
    sendToken(context, reply, token, remember);
  } catch (error) {
    // The admin stays readable while the database is locked or full.
    if (!(error instanceof Unavailable)) throw error;
  }
}

/** Finds the request's session, and counts the request as activity. */
export async function findSession(context: Context, reply: FastifyReply): Promise<Session | undefined> {
  const token = readCookie(reply.request, SESSION_COOKIE);
  const { db } = context;
  // One snapshot, because a session can change hands together with the setting.
  const stored = token && db.read(() => findActiveSession(db, hashToken(token), settingOf(context, 'ADMIN_ME')));
  if (!token || !stored) return undefined;
  await extend(context, reply, token, stored);
  const { id, method, me, declinedPasskey } = stored;
  const session = { id, method, me, declinedPasskey, csrf: csrfTokenOf(token) };
  sessions.set(reply.request, session);
  return session;
}

/** The same, and clears a cookie that names no session. Not for a response that a shared cache may keep. */
export async function resumeSession(context: Context, reply: FastifyReply): Promise<Session | undefined> {
  const session = await findSession(context, reply);
  if (!session && readCookie(reply.request, SESSION_COOKIE) !== undefined) clearCookie(context, reply, SESSION_COOKIE);
  return session;
}

/** The session that was found for this request. */
export function sessionOf(request: FastifyRequest): Session | undefined {
  return sessions.get(request);
}

/** The same, for a route behind the admin's guard. */
export function requireSession(request: FastifyRequest): Session {
  const session = sessions.get(request);
  if (!session) throw new Error('This route has to be behind the guard');
  return session;
}
