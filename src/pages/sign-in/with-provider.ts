import type { FastifyReply, FastifyRequest } from 'fastify';
import type { Context } from '../../base/context.js';
import { HttpError, reportFailure } from '../../base/http/errors.js';
import { field } from '../../base/http/serving/fields.js';
import { newToken } from '../../base/tokens.js';
import { readCookie, writeCookie } from '../../core/sessions/cookie.js';
import { returnRoute } from '../../core/sessions/return-address.js';
import { startSession } from '../../core/sessions/session.js';
import { insertState, type PendingSignIn, STATE_LIFETIME_MS, takeState } from '../../core/sessions/states.js';
import { settingOf } from '../../core/settings/admin-settings.js';
import { beginSignIn, finishSignIn } from '../../protocols/indieauth/sign-in.js';
import { redirectAfterSignIn } from './destination.js';
import { signInPage } from './sign-in-page.js';

const BROWSER_COOKIE = 'starpunk_browser';
const UNKNOWN_STATE = 'This sign-in has expired, was used already, or began in another browser. Start it again.';

export async function leaveForProvider(
  context: Context,
  request: FastifyRequest,
  reply: FastifyReply,
): Promise<unknown> {
  const { db } = context;
  const next = returnRoute(field(request.body, 'next'));
  try {
    const { url, state, codeVerifier } = await beginSignIn(context);
    // The secret is kept, so that a sign-in in another tab stays valid.
    const browser = /^[\w-]{43}$/.exec(readCookie(request, BROWSER_COOKIE) ?? '')?.[0] ?? newToken();
    const remember = field(request.body, 'remember') ? 1 : 0;
    await db.write(() => insertState(db, state, browser, { codeVerifier, next, remember }));
    writeCookie(context, reply, BROWSER_COOKIE, browser, STATE_LIFETIME_MS / 1000);
    return reply.redirect(url, 303);
  } catch (error) {
    return signInPage(context, reply, { next, problem: reportFailure(reply, error) });
  }
}

export async function returnFromProvider(
  context: Context,
  request: FastifyRequest,
  reply: FastifyReply,
): Promise<unknown> {
  const { db } = context;
  const { query } = request;
  const browser = readCookie(request, BROWSER_COOKIE);
  let pending: PendingSignIn | undefined;
  try {
    pending = browser ? await db.write(() => takeState(db, field(query, 'state'), browser)) : undefined;
    if (!pending) throw new HttpError(400, UNKNOWN_STATE);
    if (field(query, 'error')) throw new HttpError(403, 'Your provider did not approve the sign-in.');
    const { codeVerifier, remember, next } = pending;
    // Read first: should it change meanwhile, the session is the former owner's, and void.
    const me = settingOf(context, 'ADMIN_ME') ?? null;
    await finishSignIn(context, { code: field(query, 'code'), iss: field(query, 'iss'), codeVerifier });
    await startSession(context, reply, { method: 'indieauth', me, remember: remember === 1 });
    return await redirectAfterSignIn(context, reply, next);
  } catch (error) {
    return signInPage(context, reply, { next: pending?.next ?? '', problem: reportFailure(reply, error) });
  }
}
