import { OUTBOUND_LIMITS } from '../../base/http/outbound/fetch.js';
import { isWebUrl } from '../../base/http/urls.js';
import { type Endpoints, ProviderError } from './provider.js';
import { callEndpoint, unusable } from './requests.js';
import type { Site } from './settings.js';

const SUBJECT = "The provider's metadata";

/** Pages print these addresses and the owner's browser is sent to one, so nothing but a web address will do. */
export function checkedEndpoint({ config }: Site, name: string, value: unknown, source: string): string | undefined {
  if (value === undefined || value === null || value === '') return undefined;
  const url = typeof value === 'string' && URL.canParse(value, source) ? new URL(value, source) : undefined;
  if (url && isWebUrl(url.href) && !url.username && !url.password && (config.DEV_MODE || url.protocol === 'https:')) {
    url.hash = '';
    return url.href;
  }
  const given = JSON.stringify(value).slice(0, 200);
  throw new ProviderError(`The ${name} at ${source} is ${given}, but it must be an https URL with no user name.`);
}

function isIssuerOf(issuer: string, metadataUrl: string): boolean {
  // As a URL, `https://a.example` ends in a slash, and so is no prefix of `https://a.example.org`.
  return isWebUrl(issuer) && metadataUrl.startsWith(new URL(issuer).href);
}

export async function fetchMetadata(site: Site, url: string): Promise<Endpoints> {
  const answer = await callEndpoint(site, SUBJECT, url, { redirects: OUTBOUND_LIMITS.redirects });
  const { members } = answer;
  if (answer.status !== 200 || !members) throw unusable(SUBJECT, answer);
  const { issuer } = members;
  if (typeof issuer !== 'string' || !(isIssuerOf(issuer, url) || isIssuerOf(issuer, answer.url))) {
    const given = JSON.stringify(issuer ?? null).slice(0, 200);
    throw new ProviderError(
      `${SUBJECT} ${url} has the issuer ${given}, but the issuer must be how that address begins.`,
    );
  }
  const endpoint = (name: string): string | undefined => checkedEndpoint(site, name, members[name], answer.url);
  return {
    metadata: url,
    issuer,
    authorization: endpoint('authorization_endpoint'),
    token: endpoint('token_endpoint'),
    introspection: endpoint('introspection_endpoint'),
    promisesIss: members.authorization_response_iss_parameter_supported === true,
  };
}
