import { randomUUID } from 'node:crypto';
import { whereToSet } from '../../core/settings/where.js';
import { fetchGrant } from '../../protocols/indieauth/grant.js';
import { askAboutToken } from '../../protocols/indieauth/introspection.js';
import { type Provider, ProviderError } from '../../protocols/indieauth/provider.js';
import { fetchSecurely } from '../../protocols/indieauth/requests.js';
import type { Site } from '../../protocols/indieauth/settings.js';
import { TokenError } from '../../protocols/indieauth/token-error.js';
import { checkTokenSyntax } from '../../protocols/indieauth/token-syntax.js';
import { allows } from '../../protocols/micropub/scopes.js';
import { type Finding, failure, ok, warning } from './finding.js';

async function checkVerification(site: Site, provider: Provider): Promise<Finding> {
  const verdict = await askAboutToken(site, provider, `starpunk-doctor-${randomUUID()}`);
  if (verdict.active) {
    return failure(
      'provider',
      'It did not refuse a made-up token.',
      'Check the token endpoint. It may let anyone post.',
    );
  }
  if (verdict.unauthorized && site.config.INDIEAUTH_INTROSPECTION_SECRET) {
    return warning(
      'provider',
      'It does not accept the introspection secret.',
      `Correct or remove it ${whereToSet(site.config, 'INDIEAUTH_INTROSPECTION_SECRET')}.`,
    );
  }
  return ok('provider', 'It answers, and refuses a made-up token.');
}

/** Asked with no parameters, endpoints answer in all sorts of ways, so an odd status is only a warning. */
async function checkAuthorization(site: Site, url: string): Promise<Finding | undefined> {
  const subject = 'The authorization endpoint';
  const { status } = await fetchSecurely(site, subject, url, { redirects: 0, truncate: true });
  if (status !== 404 && status < 500) return undefined;
  return warning(
    'provider',
    `${subject} ${url} answered with status ${status}.`,
    'If signing in fails, check that address.',
  );
}

function explain(error: unknown): Finding {
  if (!(error instanceof ProviderError)) throw error;
  return failure('provider', error.message, 'Check that the provider is running and that this server can reach it.');
}

export async function checkProvider(site: Site, provider: Provider): Promise<Finding[]> {
  const findings = await Promise.all([
    (provider.introspection ?? provider.token) ? checkVerification(site, provider).catch(explain) : undefined,
    provider.authorization ? checkAuthorization(site, provider.authorization).catch(explain) : undefined,
  ]);
  return findings.filter((finding) => finding !== undefined);
}

/** Asks the provider directly: neither the cache nor the flood limit has a say. */
export async function checkToken(site: Site, provider: Provider, pasted: string): Promise<Finding> {
  const token = pasted.trim().replace(/^(Authorization:\s*)?Bearer\s+/i, '');
  try {
    checkTokenSyntax(token);
    const { me, clientId, scopes, expiresAt } = await fetchGrant(site, provider, token);
    const expiry = new Date(expiresAt ?? Number.NaN).toJSON();
    const facts = `It is valid for ${me}${clientId ? ` in ${clientId}` : ''}${expiry ? ` until ${expiry}` : ''}`;
    const message = `${facts}\nscope: ${scopes.join(' ') || 'none'}`;
    if (allows(scopes, 'create')) return ok('token', message);
    return failure('token', message, 'That scope does not allow posting. Sign in to the app again and allow "create".');
  } catch (error) {
    if (!(error instanceof TokenError || error instanceof ProviderError)) throw error;
    return failure('token', error.message);
  }
}
