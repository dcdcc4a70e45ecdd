import { OutboundError } from '../../base/http/outbound/error.js';
import { type DiscoveredLink, linksOf } from '../../base/http/outbound/link-discovery.js';
import { checkedEndpoint, fetchMetadata } from './metadata.js';
import { requireOwner } from './owner.js';
import { type Endpoints, NoProvider, type Provider, ProviderError } from './provider.js';
import { fetchSecurely } from './requests.js';
import { hasProviderSettings, isOwnProfile, type Site } from './settings.js';

const SUBJECT = 'The profile page';

export interface Profile {
  /** Where the redirects ended. */
  url: string;
  /** ADMIN_ME and every URL that it redirected to. */
  chain: string[];
  links: DiscoveredLink[];
}

export async function fetchProfile(site: Site): Promise<Profile> {
  const me = requireOwner(site.config);
  // The links are in the head, so the end of a long page is not missed.
  const response = await fetchSecurely(site, SUBJECT, me, {
    headers: { accept: 'text/html, */*;q=0.1' },
    truncate: true,
  });
  if (response.status < 200 || response.status >= 300) {
    throw new ProviderError(`${SUBJECT} ${response.url} answered with status ${response.status}.`);
  }
  try {
    return { url: response.url, chain: response.chain, links: await linksOf(response, 'link') };
  } catch (error) {
    throw error instanceof OutboundError ? new ProviderError(error.message) : error;
  }
}

/** Metadata that fails to load is an error, not a reason to fall back on the legacy links. */
export async function providerOfProfile(site: Site, { url, chain, links }: Profile): Promise<Provider> {
  const endpoint = (rel: string): string | undefined =>
    checkedEndpoint(site, `${rel} link`, links.find((link) => link.rel === rel)?.href, url);
  const metadata = endpoint('indieauth-metadata');
  const endpoints: Endpoints = metadata
    ? await fetchMetadata(site, metadata)
    : { authorization: endpoint('authorization_endpoint'), token: endpoint('token_endpoint') };
  if (!metadata && !endpoints.authorization && !endpoints.token) {
    throw new NoProvider(`${SUBJECT} ${url} names no IndieAuth provider. The lines to add are on /admin/apps.`);
  }
  return { ...endpoints, owners: chain };
}

/** For a site that is its own ADMIN_ME, and so needs no request to itself. */
export async function providerOfSettings(site: Site): Promise<Provider> {
  const { config, urls } = site;
  const me = requireOwner(config);
  if (!hasProviderSettings(config)) {
    throw new NoProvider('Your address is this site, but no IndieAuth provider is set. Name one on /admin/apps.');
  }
  const found: Endpoints = config.INDIEAUTH_METADATA_URL
    ? await fetchMetadata(site, config.INDIEAUTH_METADATA_URL)
    : {};
  return {
    ...found,
    authorization: found.authorization ?? config.INDIEAUTH_AUTHORIZATION_URL,
    token: found.token ?? config.INDIEAUTH_TOKEN_URL,
    // Under a base path, the home page answers with and without its last slash.
    owners: urls.basePath && [urls.root, urls.home].includes(me) ? [...new Set([me, urls.root, urls.home])] : [me],
  };
}

/** Finds the provider afresh. It comes from the settings alone, never from a request or a token. */
export async function discoverProvider(site: Site): Promise<Provider> {
  return isOwnProfile(site) ? providerOfSettings(site) : providerOfProfile(site, await fetchProfile(site));
}
