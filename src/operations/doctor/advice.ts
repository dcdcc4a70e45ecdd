import type { Link } from '../../base/http/headers.js';
import { linksTo } from '../../protocols/indieauth/advertised.js';
import type { Endpoints } from '../../protocols/indieauth/provider.js';
import type { Site } from '../../protocols/indieauth/settings.js';

/** The one provider that needs no account, for an owner who has none yet. */
export const STARTER: Endpoints = {
  authorization: 'https://indieauth.com/auth',
  token: 'https://tokens.indieauth.com/token',
};

export const ABOUT_THE_STARTER = 'These are for indieauth.com; if you have a provider, use its addresses';

export const NO_PROVIDER_YET = 'If you have no provider, that page can fill in indieauth.com, which needs no account.';

/** The hrefs are serialised URLs, in which only `&` means anything to HTML. */
export function linkLines(links: Link[]): string[] {
  return links.map(({ rel, href }) => `<link rel="${rel}" href="${href.replaceAll('&', '&amp;')}">`);
}

/** The provider in the settings, if there is one there. */
export function suggestProvider({ config }: Site): { links: Link[]; isStarter: boolean } {
  const links = linksTo({
    metadata: config.INDIEAUTH_METADATA_URL,
    authorization: config.INDIEAUTH_AUTHORIZATION_URL,
    token: config.INDIEAUTH_TOKEN_URL,
  });
  return links.length > 0 ? { links, isStarter: false } : { links: linksTo(STARTER), isStarter: true };
}
