import type { FastifyInstance } from 'fastify';
import type { Context } from '../../../base/context.js';
import { lazyHandlers } from '../../../base/http/serving/lazy.js';

const PASSKEY = '/sessions/passkeys/:id(^\\d{1,15}$)';

/** Passkeys, the QR code, and shares that wait for the owner. */
export function deviceRoutes(admin: FastifyInstance, context: Context): void {
  const passkeys = lazyHandlers(context, () => import('./passkeys.js'));
  const qr = lazyHandlers(context, () => import('./qr-code.js'));
  const shares = lazyHandlers(context, () => import('./held-share.js'));

  admin.post('/sessions/passkeys/options', passkeys('sendOptions'));
  admin.post('/sessions/passkeys', passkeys('add'));
  admin.post('/sessions/passkeys/decline', passkeys('decline'));
  admin.post(`${PASSKEY}/rename`, passkeys('rename'));
  admin.post(`${PASSKEY}/remove`, passkeys('remove'));
  admin.post('/sessions/qr', qr('showQrCode'));

  admin.get('/shares/:token', shares('showShare'));
  admin.post('/shares/:token', shares('openShare'));
  admin.post('/shares/:token/discard', shares('discardShare'));
}
