import type { Provider } from '../../protocols/indieauth/provider.js';
import type { Found } from '../../protocols/indieauth/provider-store.js';
import { isOwnProfile, type Site } from '../../protocols/indieauth/settings.js';
import { NO_PROVIDER_YET } from './advice.js';
import { checkCached } from './endpoints.js';
import { type Finding, failure, skipped, warning } from './finding.js';
import { checkOwnProfile } from './own-profile.js';
import { checkProfile } from './profile.js';
import { checkProvider, checkToken } from './provider.js';

interface Known {
  /** One that the owner wants tried. */
  token: string | undefined;
  cached: Found<Provider> | undefined;
}

/** A site that is only written in the browser is a whole site, so this fails only for someone who holds a token. */
function withoutOwner(token: string | undefined): Finding {
  const message = 'ADMIN_ME is not set, so apps cannot post. Writing in the browser works without it.';
  const fix = `Give your address on /admin/apps. It can be this site. ${NO_PROVIDER_YET}`;
  return (token === undefined ? warning : failure)('profile', message, fix);
}

/** Walks the way that an app takes: profile page, endpoints, Micropub link, provider, token. */
export async function checkPosting(site: Site, { token, cached }: Known): Promise<Finding[]> {
  if (!site.config.ADMIN_ME) return [withoutOwner(token)];
  const { findings, provider } = await (isOwnProfile(site) ? checkOwnProfile(site) : checkProfile(site));
  if (!provider) return findings;
  const answers = await Promise.all([
    checkProvider(site, provider),
    token === undefined ? skipped('token', 'None was given.') : checkToken(site, provider, token),
  ]);
  return [...findings, ...checkCached(provider, cached), ...answers.flat()];
}
