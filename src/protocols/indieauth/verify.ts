import { normalizeIP } from '@fastify/rate-limit';
import type { Context } from '../../base/context.js';
import { perWorker } from '../../base/per-worker.js';
import { settingsOf } from '../../core/settings/admin-settings.js';
import { OWNER_UNSET } from './owner.js';
import { siteNow } from './settings.js';
import { cacheKeyOf, isUsable } from './token-cache.js';
import { TokenError } from './token-error.js';
import { type Grant, readGrant, type VerifiedToken } from './token-store.js';
import { checkTokenSyntax } from './token-syntax.js';

const underWay = perWorker(() => new Map<string, Promise<Grant>>());
/** The settings as this worker last read them. A change empties the cache, so a hit shows that they still hold. */
const lastRead = perWorker(({ config }) => ({ config: settingsOf({ config, db: undefined }) }));

async function findGrant(context: Context, token: string, clientIp: string): Promise<Grant> {
  const askedAt = Date.now();
  const last = lastRead(context);
  const cached = readGrant(context.db, cacheKeyOf(last.config, token));
  if (cached && isUsable(last.config, cached, askedAt)) return cached;

  const site = siteNow(context);
  last.config = site.config;
  if (!site.config.ADMIN_ME) throw new TokenError(503, OWNER_UNSET);
  checkTokenSyntax(token);
  const hash = cacheKeyOf(site.config, token);
  const pending = underWay(context);
  const verifying =
    pending.get(hash) ??
    // Loaded late: a worker that only meets cached tokens needs no HTTP client and no HTML parser.
    import('./verify-afresh.js')
      .then(({ verifyAfresh }) => verifyAfresh(context, site, token, { hash, client: normalizeIP(clientIp), askedAt }))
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
