import { normalizeIP } from '@fastify/rate-limit';
import type { Context } from '../../base/context.js';
import { perWorker } from '../../base/per-worker.js';
import { OWNER_UNSET } from './owner.js';
import { cacheKeyOf, isUsable } from './token-cache.js';
import { TokenError } from './token-error.js';
import { type Grant, readGrant, type VerifiedToken } from './token-store.js';
import { checkTokenSyntax } from './token-syntax.js';

const underWay = perWorker(() => new Map<string, Promise<Grant>>());

async function findGrant(context: Context, token: string, clientIp: string): Promise<Grant> {
  const { config, db } = context;
  if (!config.ADMIN_ME) throw new TokenError(503, OWNER_UNSET);
  checkTokenSyntax(token);
  const askedAt = Date.now();
  const hash = cacheKeyOf(config, token);
  const cached = readGrant(db, hash);
  if (cached && isUsable(config, cached, askedAt)) return cached;

  const pending = underWay(context);
  const verifying =
    pending.get(hash) ??
    // Loaded late: a worker that only meets cached tokens needs no HTTP client and no HTML parser.
    import('./verify-afresh.js')
      .then(({ verifyAfresh }) => verifyAfresh(context, token, { hash, client: normalizeIP(clientIp), askedAt }))
      .finally(() => pending.delete(hash));
  pending.set(hash, verifying);
  return verifying;
}

/**
 * Resolves only for a token of the owner's, and otherwise throws `TokenError`. The caller checks the scopes.
 * A client that has already hung up has no address.
 */
export function verifyToken(context: Context, token: string, clientIp = ''): Promise<VerifiedToken> {
  return context.stopwatch.timeAsync('token', 'verify', async () => {
    const { me, clientId, scopes } = await findGrant(context, token, clientIp);
    return { me, clientId, scopes };
  });
}
