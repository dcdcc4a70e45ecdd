import type { Context } from '../../base/context.js';
import { advanceGeneration } from '../../base/db/generation.js';
import type { Link } from '../../base/http/headers.js';
import { repeat, type Stop } from '../../base/jobs/repeat.js';
import { settingsOf } from '../../core/settings/admin-settings.js';
import { isRecent } from './caching.js';
import { type Endpoints, ProviderError } from './provider.js';
import { ENDPOINTS_FRESH_MS, readProvider, storeProvider } from './provider-store.js';
import { isCurrent, siteNow } from './settings.js';

const REFRESH_INTERVAL_MS = 60 * 1000;

/** Both forms, because some apps read only the legacy links. */
export function linksTo({ metadata, authorization, token }: Endpoints): Link[] {
  const hrefs = { 'indieauth-metadata': metadata, authorization_endpoint: authorization, token_endpoint: token };
  return Object.entries(hrefs).flatMap(([rel, href]) => (href ? [{ rel, href }] : []));
}

/** For the head and the Link header of every page. The metadata has the last word, as it has when a token is verified. */
export function providerLinks(context: Context): Link[] {
  const config = settingsOf(context);
  const learned = config.INDIEAUTH_METADATA_URL
    ? readProvider({ config, db: context.db }, 'advertised')?.provider
    : undefined;
  return linksTo({
    metadata: config.INDIEAUTH_METADATA_URL,
    authorization: learned?.authorization ?? config.INDIEAUTH_AUTHORIZATION_URL,
    token: learned?.token ?? config.INDIEAUTH_TOKEN_URL,
  });
}

/** While the metadata cannot be read, pages keep the links that they have. */
export async function refreshProviderLinks(context: Context): Promise<void> {
  const site = { ...siteNow(context), db: context.db };
  const url = site.config.INDIEAUTH_METADATA_URL;
  const last = readProvider(site, 'advertised');
  if (!url || (last && isRecent(last.foundAt, ENDPOINTS_FRESH_MS))) return;
  const { fetchMetadata } = await import('./metadata.js');
  try {
    const provider = await fetchMetadata(site, url);
    await context.db.write(() => {
      if (!isCurrent(context, site)) return;
      const before = JSON.stringify(providerLinks(context));
      storeProvider(site, 'advertised', { provider, foundAt: Date.now() });
      if (JSON.stringify(providerLinks(context)) !== before) advanceGeneration(context.db);
    });
  } catch (error) {
    if (!(error instanceof ProviderError)) throw error;
    context.log.warn({ reason: error.message }, "The provider's metadata could not be read and will be tried again");
  }
}

/** Keeps the legacy links in step with INDIEAUTH_METADATA_URL. Await it before listening. */
export async function startProviderRefresh(context: Context): Promise<Stop> {
  let running: Promise<void> | undefined;
  const stop = repeat(context.log, 'provider links', REFRESH_INTERVAL_MS, () => {
    running = refreshProviderLinks(context);
    return running;
  });
  // Only a first start waits, for one request at most, so that the first visitor already gets every link.
  if (!readProvider({ config: settingsOf(context), db: context.db }, 'advertised')) await Promise.allSettled([running]);
  return stop;
}
