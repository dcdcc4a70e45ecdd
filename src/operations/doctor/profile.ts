import { whereToSet } from '../../core/settings/where.js';
import { linksTo } from '../../protocols/indieauth/advertised.js';
import { fetchProfile, type Profile, providerOfProfile } from '../../protocols/indieauth/discovery.js';
import { NoProvider, type Provider, ProviderError } from '../../protocols/indieauth/provider.js';
import { hasProviderSettings, type Site } from '../../protocols/indieauth/settings.js';
import { ABOUT_THE_STARTER, linkLines, suggestProvider } from './advice.js';
import { describeEndpoints, type Located, missingEndpoints } from './endpoints.js';
import { type Finding, failure, ok, warning } from './finding.js';

const addTo = ({ url }: Profile): string => `Put this in the <head> of ${url}`;

function checkMicropubLink({ urls }: Site, profile: Profile): Finding {
  const href = urls.absolute('/micropub');
  const first = profile.links.find(({ rel }) => rel === 'micropub');
  if (first && [href, `${href}/`].includes(first.href)) return ok('micropub', `The page points apps at ${href}`);
  const paste = linkLines([{ rel: 'micropub', href }]);
  if (!first)
    return failure('micropub', 'The page has no Micropub link, so apps cannot find this site.', addTo(profile), paste);
  const wrong = first.place === 'header' ? 'Link header' : 'link';
  const fix = `If that is this site, correct BASE_URL. If not, remove that ${wrong}. ${addTo(profile)}`;
  return failure('micropub', `The page points apps at ${first.href}, but this site takes posts at ${href}`, fix, paste);
}

function* checkEndpoints(profile: Profile, provider: Provider): Iterable<Finding> {
  const missing = missingEndpoints(provider);
  if (missing.length === 0) yield describeEndpoints(provider);
  for (const name of missing) {
    const message = `${provider.metadata ?? 'The page'} names no ${name} endpoint, so apps cannot get a token.`;
    const paste = linkLines([{ rel: `${name}_endpoint`, href: `https://provider.example/${name}` }]);
    yield provider.metadata
      ? failure('endpoints', message, `The provider has to list "${name}_endpoint" there.`)
      : failure('endpoints', message, `${addTo(profile)} with your provider's address`, paste);
  }
  const unlike = linksTo({ authorization: provider.authorization, token: provider.token }).filter(
    ({ rel, href }) => profile.links.find((link) => link.rel === rel)?.href !== href,
  );
  if (provider.metadata && unlike.length > 0) {
    const message = 'Some apps read only the older links, and those are missing or differ from the metadata.';
    yield warning('endpoints', message, addTo(profile), linkLines(unlike));
  }
}

function explain(site: Site, profile: Profile, error: ProviderError): Finding {
  if (!(error instanceof NoProvider)) {
    return failure('endpoints', error.message, `Check the provider's links at ${profile.url} and that it is running.`);
  }
  const { links, isStarter } = suggestProvider(site);
  const fix = `${isStarter ? `${ABOUT_THE_STARTER}. ` : ''}${addTo(profile)}`;
  return failure('endpoints', 'The page names no IndieAuth provider.', fix, linkLines(links));
}

function* describePage(site: Site, { url, chain }: Profile): Iterable<Finding> {
  yield ok('profile', chain.length > 1 ? `${chain[0]} leads to ${url}` : `${url} answers.`);
  if (hasProviderSettings(site.config) && site.urls.routeOf(url) === undefined) {
    yield warning(
      'profile',
      "The provider's addresses in the settings do not decide who may post, because your address is another site.",
      `Remove them, or make ${site.urls.home} your address ${whereToSet(site.config, 'ADMIN_ME')}.`,
    );
  }
}

/** For an ADMIN_ME that is some other page: reads it as an app would. */
export async function checkProfile(site: Site): Promise<Located> {
  const findings: Finding[] = [];
  let profile: Profile | undefined;
  try {
    profile = await fetchProfile(site);
    findings.push(...describePage(site, profile), checkMicropubLink(site, profile));
    const provider = await providerOfProfile(site, profile);
    return { provider, findings: [...findings, ...checkEndpoints(profile, provider)] };
  } catch (error) {
    if (!(error instanceof ProviderError)) throw error;
    const fix = `Your address has to be a public page that this server can reach. Change it ${whereToSet(site.config, 'ADMIN_ME')}.`;
    const unreachable = failure('profile', error.message, fix);
    return { findings: [...findings, profile ? explain(site, profile, error) : unreachable] };
  }
}
