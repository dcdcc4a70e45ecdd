import { providerOfSettings } from '../../protocols/indieauth/discovery.js';
import { NoProvider, type Provider, ProviderError } from '../../protocols/indieauth/provider.js';
import type { Site } from '../../protocols/indieauth/settings.js';
import { ABOUT_THE_STARTER, STARTER_SETTINGS } from './advice.js';
import { describeEndpoints, type Located, missingEndpoints } from './endpoints.js';
import { type Finding, failure, ok, warning } from './finding.js';

const SETTING_OF = { authorization: 'INDIEAUTH_AUTHORIZATION_URL', token: 'INDIEAUTH_TOKEN_URL' } as const;

function* checkEndpoints({ config }: Site, provider: Provider): Iterable<Finding> {
  const missing = missingEndpoints(provider);
  if (missing.length === 0) yield describeEndpoints(provider);
  for (const name of missing) {
    yield failure(
      'endpoints',
      `No ${name} endpoint is set, so apps cannot get a token.`,
      "Set your provider's, and restart:",
      [`${SETTING_OF[name]}=https://provider.example/${name}`],
    );
  }
  for (const name of ['authorization', 'token'] as const) {
    const setting = SETTING_OF[name];
    if (!config[setting] || config[setting] === provider[name]) continue;
    yield warning(
      'endpoints',
      `${setting} disagrees with the provider's metadata, and is ignored.`,
      'Remove it, or set:',
      [`${setting}=${provider[name]}`],
    );
  }
}

/** A site that is its own ADMIN_ME builds its pages from the settings, so there is no page to fetch. */
export async function checkOwnProfile(site: Site): Promise<Located> {
  const findings = [
    ok('profile', `ADMIN_ME is this site, ${site.config.ADMIN_ME}`),
    ok('micropub', `Every page points apps at ${site.urls.absolute('/micropub')}`),
  ];
  try {
    const provider = await providerOfSettings(site);
    return { provider, findings: [...findings, ...checkEndpoints(site, provider)] };
  } catch (error) {
    if (!(error instanceof ProviderError)) throw error;
    const finding =
      error instanceof NoProvider
        ? failure('endpoints', error.message, `${ABOUT_THE_STARTER}:`, STARTER_SETTINGS)
        : failure('endpoints', error.message, 'Check INDIEAUTH_METADATA_URL, and that the provider is running.');
    return { findings: [...findings, finding] };
  }
}
