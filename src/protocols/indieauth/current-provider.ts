import type { Context } from '../../base/context.js';
import { perWorker } from '../../base/per-worker.js';
import { DAY_MS } from '../../base/quantities.js';
import { isRecent, writeIfPossible } from './caching.js';
import { discoverProvider } from './discovery.js';
import { NoProvider, type Provider, ProviderError } from './provider.js';
import { deleteProvider, ENDPOINTS_FRESH_MS, type Found, readProvider, storeProvider } from './provider-store.js';
import { type Site, settingsDigest } from './settings.js';

/** How long the last good endpoints serve after their hour, while the profile page or the metadata is down. */
export const ENDPOINTS_STALE_MS = DAY_MS;
/** Meanwhile only one request in this time waits for another try. */
export const REDISCOVERY_PAUSE_MS = 60 * 1000;

interface Memory {
  /** The digest of the settings to which the rest belongs. */
  settings: string;
  /** Stands in for the row that could not be written. */
  unsaved?: Found<Provider>;
  failedAt: number;
  discovering?: Promise<Provider>;
}

const workerOf = perWorker((): { memory?: Memory } => ({}));

function memoryOf(context: Context, { config }: Site): Memory {
  const [worker, settings] = [workerOf(context), settingsDigest(config)];
  if (worker.memory?.settings !== settings) worker.memory = { settings, failedAt: 0 };
  return worker.memory;
}

/** The owner's provider, from the cache where possible. Throws `ProviderError`. */
export async function currentProvider(context: Context, site: Site): Promise<Provider> {
  const memory = memoryOf(context, site);
  const [last] = [readProvider({ ...site, db: context.db }, 'owner'), memory.unsaved]
    .filter((found) => found !== undefined)
    .filter(({ foundAt }) => isRecent(foundAt, ENDPOINTS_FRESH_MS + ENDPOINTS_STALE_MS))
    .sort((a, b) => b.foundAt - a.foundAt);
  if (last && (isFresh(last) || isRecent(memory.failedAt, REDISCOVERY_PAUSE_MS))) return last.provider;
  memory.discovering ??= rediscover(context, site, memory, last).finally(() => {
    memory.discovering = undefined;
  });
  return memory.discovering;
}

/** A restart looks again, which gives an owner who has changed provider a way not to wait. */
function isFresh({ foundAt }: Found<Provider>): boolean {
  return foundAt >= performance.timeOrigin && isRecent(foundAt, ENDPOINTS_FRESH_MS);
}

async function rediscover(
  context: Context,
  site: Site,
  memory: Memory,
  last: Found<Provider> | undefined,
): Promise<Provider> {
  let provider: Provider;
  try {
    provider = await discoverProvider(site);
  } catch (error) {
    if (!last || !(error instanceof ProviderError)) throw error;
    if (error instanceof NoProvider) {
      memory.unsaved = undefined;
      await writeIfPossible(context, () => deleteProvider(context.db, 'owner'));
      throw error;
    }
    memory.failedAt = Date.now();
    context.log.warn({ reason: error.message }, 'IndieAuth discovery failed; the last good endpoints are used');
    return last.provider;
  }
  const found = { provider, foundAt: Date.now() };
  const saved = await writeIfPossible(context, () => {
    storeProvider({ ...site, db: context.db }, 'owner', found);
    return true;
  });
  memory.unsaved = saved ? undefined : found;
  return provider;
}
