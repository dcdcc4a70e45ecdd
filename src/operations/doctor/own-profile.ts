import { whereToSet } from '../../core/settings/where.js';
import { providerOfSettings } from '../../protocols/indieauth/discovery.js';
import { NoProvider, type Provider, ProviderError } from '../../protocols/indieauth/provider.js';
import type { Site } from '../../protocols/indieauth/settings.js';
import { NO_PROVIDER_YET } from './advice.js';
import { describeEndpoints, type Located, missingEndpoints } from './endpoints.js';
import { type Finding, failure, ok, warning } from './finding.js';

const SETTING_OF = { authorization: 'INDIEAUTH_AUTHORIZATION_URL', token: 'INDIEAUTH_TOKEN_URL' } as const;

function* checkEndpoints({ config }: Site, provider: Provider): Iterable<Finding> {
  const missing = missingEndpoints(provider);
  if (missing.length === 0) yield describeEndpoints(provider);
  for (const name of missing) {
    const fix = `Give your provider's ${whereToSet(config, SETTING_OF[name])}.`;
    yield failure('endpoints', `No ${name} endpoint is set, so apps cannot get a token.`, fix);
  }
  for (const name of ['authorization', 'token'] as const) {
    const setting = SETTING_OF[name];
    if (!config[setting] || config[setting] === provider[name]) continue;
    const message = `The ${name} endpoint disagrees with the provider's metadata, and is ignored.`;
    yield warning('endpoints', message, `Remove it or make it ${provider[name]} ${whereToSet(config, setting)}.`);
  }
}

/** A site that is its own ADMIN_ME builds its pages from the settings, so there is no page to fetch. */
export async function checkOwnProfile(site: Site): Promise<Located> {
  const findings = [
    ok('profile', `Your address is this site, ${site.config.ADMIN_ME}`),
    ok('micropub', `Every page points apps at ${site.urls.absolute('/micropub')}`),
  ];
  try {
    const provider = await providerOfSettings(site);
    return { provider, findings: [...findings, ...checkEndpoints(site, provider)] };
  } catch (error) {
    if (!(error instanceof ProviderError)) throw error;
    const finding =
      error instanceof NoProvider
        ? failure('endpoints', error.message, NO_PROVIDER_YET)
        : failure(
            'endpoints',
            error.message,
            `Check that the provider is running, or correct its metadata address ${whereToSet(site.config, 'INDIEAUTH_METADATA_URL')}.`,
          );
    return { findings: [...findings, finding] };
  }
}
