import type { FastifyInstance } from 'fastify';
import type { Context } from '../../base/context.js';
import { HttpError } from '../../base/http/errors.js';
import { lazyHandlers } from '../../base/http/serving/lazy.js';
import { acceptForms } from '../admin/frame/form-bodies.js';

/** For each address and route, in each worker. */
export const SIGN_INS_PER_MINUTE = 20;
export const MAX_SIGN_IN_BYTES = 64 * 1024;

export async function authRoutes(app: FastifyInstance, context: Context): Promise<void> {
  const signIn = lazyHandlers(context, () => import('./sign-in.js'));
  const signOut = lazyHandlers(context, () => import('./sign-out.js'));
  const provider = lazyHandlers(context, () => import('./with-provider.js'));
  const passkey = lazyHandlers(context, () => import('./with-passkey.js'));
  const manifest = lazyHandlers(context, () => import('../admin/devices/manifest.js'));
  const worker = lazyHandlers(context, () => import('../admin/notifications/service-worker.js'));
  const share = lazyHandlers(context, () => import('../admin/devices/share.js'));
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
  app.post('/auth/passkey-options', limited, passkey('sendOptions'));
  // A HEAD request must not use the state up.
  app.get('/auth/callback', { ...limited, exposeHeadRoute: false }, provider('returnFromProvider'));
  app.get('/auth/client', client('clientMetadata'));
  app.get('/auth/logout', signOut('showSignOut'));
  app.post('/auth/logout', signOut('signOut'));

  // Part of the admin, but outside its guard: a browser sends none of these a CSRF token, and often no session.
  app.get('/auth/manifest.webmanifest', manifest('sendManifest'));
  app.get('/auth/service-worker.js', worker('sendServiceWorker'));
  const tooManyShares = () => new HttpError(429, 'There were too many shares. Wait a minute, then share it again.');
  app.post(
    '/auth/share',
    { config: { rateLimit: { ...rateLimit, errorResponseBuilder: tooManyShares } } },
    share('receiveShare'),
  );
}
