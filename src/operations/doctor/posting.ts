import type { Provider } from '../../protocols/indieauth/provider.js';
import type { Found } from '../../protocols/indieauth/provider-store.js';
import { isOwnProfile, type Site } from '../../protocols/indieauth/settings.js';
import { ABOUT_THE_STARTER, STARTER_SETTINGS } from './advice.js';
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
function withoutOwner({ urls }: Site, token: string | undefined): Finding {
  const isPublic = /^https:\/\/[^:/]+\//.test(urls.home);
  const message = 'ADMIN_ME is not set, so apps cannot post. Writing in the browser works without it.';
  const fix = `Set your profile URL, which can be this site, and a provider. ${ABOUT_THE_STARTER}:`;
  const paste = [`ADMIN_ME=${isPublic ? urls.home : 'https://example.com/'}`, ...STARTER_SETTINGS];
  return (token === undefined ? warning : failure)('profile', message, fix, paste);
}

/** Walks the way that an app takes: profile page, endpoints, Micropub link, provider, token. */
export async function checkPosting(site: Site, { token, cached }: Known): Promise<Finding[]> {
  if (!site.config.ADMIN_ME) return [withoutOwner(site, token)];
  const { findings, provider } = await (isOwnProfile(site) ? checkOwnProfile(site) : checkProfile(site));
  if (!provider) return findings;
  const answers = await Promise.all([
    checkProvider(site, provider),
    token === undefined ? skipped('token', 'None was given.') : checkToken(site, provider, token),
  ]);
  return [...findings, ...checkCached(provider, cached), ...answers.flat()];
}
