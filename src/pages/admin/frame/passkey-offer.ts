import type { FastifyRequest } from 'fastify';
import type { Context } from '../../../base/context.js';
import { passkeyObstacle, usablePasskeys } from '../../../core/sessions/passkeys.js';
import { sessionOf } from '../../../core/sessions/session.js';

/** Above an empty editor, while the site has no passkey, or on a device that had to be let in by another. */
export function offersPasskey(context: Context, request: FastifyRequest): boolean {
  const session = sessionOf(request);
  if (request.method !== 'GET' || !/^\/admin\/?$/.test(request.url)) return false;
  if (!session || session.declinedPasskey || passkeyObstacle(context.config)) return false;
  return session.method === 'qr' || usablePasskeys(context).length === 0;
}
