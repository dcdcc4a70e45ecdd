import type { FastifyInstance } from 'fastify';
import type { Context } from '../../base/context.js';
import { HttpError } from '../../base/http/errors.js';
import { lazyHandlers } from '../../base/http/serving/lazy.js';
import { acceptForms } from '../admin/form-bodies.js';

/** For each address and route, in each worker. */
export const SIGN_INS_PER_MINUTE = 20;
export const MAX_SIGN_IN_BYTES = 64 * 1024;

export async function authRoutes(app: FastifyInstance, context: Context): Promise<void> {
  const signIn = lazyHandlers(context, () => import('./sign-in.js'));
  const signOut = lazyHandlers(context, () => import('./sign-out.js'));
  const provider = lazyHandlers(context, () => import('./with-provider.js'));
  const client = lazyHandlers(context, () => import('../../protocols/indieauth/client.js'));
  const rateLimit = {
    max: SIGN_INS_PER_MINUTE,
    timeWindow: 60_000,
    errorResponseBuilder: () => new HttpError(429, 'There were too many attempts to sign in. Wait a minute.'),
  };
  const limited = { config: { rateLimit } };

  acceptForms(app, MAX_SIGN_IN_BYTES);
  app.get('/auth/login', signIn('showSignIn'));
  app.post('/auth/login', limited, signIn('signIn'));
  // A HEAD request must not use the state up.
  app.get('/auth/callback', { ...limited, exposeHeadRoute: false }, provider('returnFromProvider'));
  app.get('/auth/client', client('clientMetadata'));
  app.get('/auth/logout', signOut('showSignOut'));
  app.post('/auth/logout', signOut('signOut'));
}
