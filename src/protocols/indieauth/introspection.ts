import { type Provider, ProviderError } from './provider.js';
import { type Answer, callEndpoint, isOutage, isRedirect, type Members, unusable } from './requests.js';
import type { Site } from './settings.js';

const INTROSPECTION = 'The introspection endpoint';
const TOKEN_ENDPOINT = 'The token endpoint';

export type Verdict =
  | { active: true; claims: Members }
  | {
      active: false;
      /** Introspection refused the caller, as it also does when it wants a secret. */
      unauthorized: boolean;
      /** And nothing else has said that the token is bad. */
      isInDoubt?: boolean;
    };

/** WordPress, like the standard's own examples, writes the boolean as a string. */
function isTrue(value: unknown): boolean {
  return value === true || value === 'true';
}

function ask(site: Site, subject: string, url: string, bearer: string, form?: { token: string }): Promise<Answer> {
  return callEndpoint(site, subject, url, { headers: { authorization: `Bearer ${bearer}` }, form });
}

/** Undefined for an answer that is not about the token, as from a provider that has no such GET. */
function legacyVerdict({ status, members, isBlocked }: Answer, unauthorized: boolean): Verdict | undefined {
  if (isBlocked) return undefined;
  if ([400, 401, 403].includes(status)) {
    return {
      active: false,
      unauthorized,
      isInDoubt: unauthorized && status !== 401 && members?.error !== 'invalid_token',
    };
  }
  if (status !== 200 || !members) return undefined;
  const refused = Boolean(members.error) || ('active' in members && !isTrue(members.active));
  return refused ? { active: false, unauthorized: false } : { active: true, claims: members };
}

/**
 * Asks by introspection, and by the legacy GET where that is missing or does not work. A clear "inactive" is final.
 * Throws `ProviderError` when the provider says neither yes nor no.
 */
export async function askAboutToken(site: Site, provider: Provider, token: string): Promise<Verdict> {
  const secret = site.config.INDIEAUTH_INTROSPECTION_SECRET;
  const { introspection } = provider;
  const modern = introspection ? await ask(site, INTROSPECTION, introspection, secret ?? token, { token }) : undefined;
  if (modern?.status === 200 && modern.members && 'active' in modern.members) {
    return isTrue(modern.members.active)
      ? { active: true, claims: modern.members }
      : { active: false, unauthorized: false };
  }
  if (modern && (isOutage(modern) || isRedirect(modern))) throw unusable(INTROSPECTION, modern);

  const unauthorized = (modern?.status === 401 || modern?.status === 403) && !modern.isBlocked;
  const legacy = provider.token ? await ask(site, TOKEN_ENDPOINT, provider.token, token) : undefined;
  const verdict = legacy && legacyVerdict(legacy, unauthorized);
  if (verdict) return verdict;
  if (legacy && (!modern || isOutage(legacy) || (legacy.isBlocked && !unauthorized)))
    throw unusable(TOKEN_ENDPOINT, legacy);
  if (!modern) {
    throw new ProviderError(
      `${provider.owners[0]} names no token endpoint, so no token can be verified. "starpunk doctor" says what to add.`,
    );
  }
  if (unauthorized && secret) {
    throw new ProviderError(
      `${INTROSPECTION} ${modern.url} does not accept the introspection secret. See /admin/apps.`,
    );
  }
  // The token was also the credential, so it is the token that was refused.
  if (unauthorized && modern.status === 401) return { active: false, unauthorized, isInDoubt: true };
  throw unusable(INTROSPECTION, modern);
}
