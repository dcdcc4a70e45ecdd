import type { FastifyReply, FastifyRequest } from 'fastify';
import type { Context } from '../../base/context.js';
import { reportFailure } from '../../base/http/errors.js';
import { field } from '../../base/http/serving/fields.js';
import { returnRoute } from '../../core/sessions/return-address.js';
import { startSession } from '../../core/sessions/session.js';
import { signInOptions, verifyPasskey } from '../../core/sessions/webauthn.js';
import { redirectAfterSignIn } from './destination.js';
import { signInPage } from './sign-in-page.js';

export function sendOptions(context: Context): Promise<object> {
  return signInOptions(context);
}

export async function signIn(context: Context, { body }: FastifyRequest, reply: FastifyReply): Promise<unknown> {
  const next = returnRoute(field(body, 'next'));
  try {
    const { me, admit } = await verifyPasskey(context, field(body, 'credential'));
    await startSession(context, reply, { method: 'passkey', me, remember: field(body, 'remember') !== '' }, admit);
    return await redirectAfterSignIn(context, reply, next);
  } catch (error) {
    return signInPage(context, reply, { next, problem: reportFailure(reply, error) });
  }
}
