import { isRecent } from '../../protocols/indieauth/caching.js';
import type { Provider } from '../../protocols/indieauth/provider.js';
import { ENDPOINTS_FRESH_MS, type Found } from '../../protocols/indieauth/provider-store.js';
import { type Finding, ok, warning } from './finding.js';

/** What the search for the provider came to. */
export interface Located {
  findings: Finding[];
  provider?: Provider;
}

/** Apps need both to get a token. */
export function missingEndpoints(provider: Provider): ('authorization' | 'token')[] {
  return (['authorization', 'token'] as const).filter((name) => !provider[name]);
}

export function describeEndpoints(provider: Provider): Finding {
  const lines = (['metadata', 'authorization', 'token', 'introspection'] as const)
    .filter((name) => provider[name])
    .map((name) => `${name}: ${provider[name]}`);
  return ok('endpoints', lines.join('\n'));
}

/** The doctor always looks afresh, so all could seem well while the server still asks the old provider. */
export function checkCached(provider: Provider, cached: Found<Provider> | undefined): Finding[] {
  if (!cached || !isRecent(cached.foundAt, ENDPOINTS_FRESH_MS)) return [];
  if (JSON.stringify(cached.provider) === JSON.stringify(provider)) return [];
  const message = 'These have changed since the server last looked, and it keeps what it found for an hour.';
  return [warning('endpoints', message, 'Press "Save and check" on /admin/apps.')];
}
