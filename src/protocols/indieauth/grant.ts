import { isWebUrl } from '../../base/http/urls.js';
import { askAboutToken } from './introspection.js';
import { describeStranger, isOwner } from './owner.js';
import type { Provider } from './provider.js';
import type { Members } from './requests.js';
import type { Site } from './settings.js';
import { TokenError } from './token-error.js';
import type { Grant } from './token-store.js';

const SIGN_IN_AGAIN = 'Sign in to the app again.';

function expiryOf({ exp }: Members): number | undefined {
  if (exp === undefined || exp === null) return undefined;
  const seconds = typeof exp === 'string' && /^\d+(\.\d+)?$/.test(exp) ? Number(exp) : exp;
  if (typeof seconds !== 'number') throw new TokenError(401, 'The provider gave the token an unreadable "exp".');
  const expiresAt = Math.min(Math.floor(seconds * 1000), Number.MAX_SAFE_INTEGER);
  if (expiresAt <= Date.now()) throw new TokenError(401, `The token has expired. ${SIGN_IN_AGAIN}`);
  return expiresAt;
}

/** The standard has one string of words, and some OAuth servers give a list. */
function scopesOf(scope: unknown): string[] {
  return [scope].flat().flatMap((words) => (typeof words === 'string' && words.match(/\S+/g)) || []);
}

function grantOf(provider: Provider, claims: Members): Grant {
  const { me, client_id: clientId, scope } = claims;
  if (typeof me !== 'string' || !isWebUrl(me)) {
    throw new TokenError(
      401,
      `The provider gave no URL as the token's "me". Sign in to the app as ${provider.owners[0]}`,
    );
  }
  if (!isOwner(provider, me)) throw new TokenError(403, `The token belongs to ${describeStranger(provider, me)}`);
  return {
    me: new URL(me).href,
    clientId: typeof clientId === 'string' && clientId ? clientId : undefined,
    scopes: scopesOf(scope),
    expiresAt: expiryOf(claims),
  };
}

/** What the provider grants a token of the owner's, with no cache. Throws `TokenError` or `ProviderError`. */
export async function fetchGrant(site: Site, provider: Provider, token: string): Promise<Grant> {
  const verdict = await askAboutToken(site, provider, token);
  if (verdict.active) return grantOf(provider, verdict.claims);
  const reason = `The provider of ${provider.owners[0]} does not know this token: it is revoked, expired or mistyped.`;
  const hint = verdict.isInDoubt ? ' If a new token fails too, check the introspection secret on /admin/apps.' : '';
  throw new TokenError(401, `${reason} ${SIGN_IN_AGAIN}${hint}`);
}
