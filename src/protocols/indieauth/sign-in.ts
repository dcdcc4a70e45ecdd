import { hash } from 'node:crypto';
import type { Context } from '../../base/context.js';
import { HttpError } from '../../base/http/errors.js';
import { newToken } from '../../base/tokens.js';
import { clientIdentity } from './client.js';
import { currentProvider } from './current-provider.js';
import { describeStranger, isOwner, requireOwner } from './owner.js';
import { type Provider, ProviderError } from './provider.js';
import { type Answer, callEndpoint, isOutage, isRedirect, unusable } from './requests.js';
import { type Site, siteNow } from './settings.js';

const SUBJECT = "The provider's endpoint";

export interface SignInStart {
  /** Where to send the browser. */
  url: string;
  state: string;
  codeVerifier: string;
}

export interface SignInReturn {
  code: string;
  /** Empty or absent when the provider sent none. */
  iss?: string;
  codeVerifier: string;
}

function authorizationEndpoint({ authorization, owners }: Provider): string {
  if (authorization) return authorization;
  throw new ProviderError(`${owners[0]} names no authorization endpoint. What to add is on /admin/apps.`);
}

/** The caller keeps `state` and `codeVerifier`, and ties them to the browser. No scope is asked for. */
export async function beginSignIn(context: Context): Promise<SignInStart> {
  const site = siteNow(context);
  const me = requireOwner(site.config);
  const url = new URL(authorizationEndpoint(await currentProvider(context, site)));
  const state = newToken();
  const codeVerifier = newToken();
  const query = new URLSearchParams({
    response_type: 'code',
    ...clientIdentity(context.urls),
    state,
    code_challenge: hash('sha256', codeVerifier, 'base64url'),
    code_challenge_method: 'S256',
    me,
  });
  // The endpoint's own query stays as it is written.
  url.search += `${url.search && '&'}${query}`;
  return { url: url.href, state, codeVerifier };
}

/** Compared as plain strings, as the standard demands. Legacy discovery has no issuer to compare with. */
function checkIssuer({ issuer, promisesIss }: Provider, iss: string | undefined): void {
  if (issuer === undefined || iss === issuer || (!iss && !promisesIss)) return;
  const came = iss ? `came from ${JSON.stringify(iss.slice(0, 200))}` : 'did not name its issuer ("iss")';
  throw new HttpError(400, `The sign-in ${came}, but the provider's metadata says "${issuer}".`);
}

async function redeem(site: Site, provider: Provider, { code, codeVerifier }: SignInReturn): Promise<Answer> {
  const form = { grant_type: 'authorization_code', code, ...clientIdentity(site.urls), code_verifier: codeVerifier };
  const answer = await callEndpoint(site, SUBJECT, authorizationEndpoint(provider), { form });
  const isUnsupported = !isOutage(answer) && (!answer.members || [404, 405].includes(answer.status));
  // GoBlog redeems only at its token endpoint. The access token that comes with that is dropped.
  return isUnsupported && provider.token ? callEndpoint(site, SUBJECT, provider.token, { form }) : answer;
}

/** Resolves only when the owner has signed in. The caller has already checked `state`. */
export async function finishSignIn(context: Context, returned: SignInReturn): Promise<{ me: string }> {
  if (!returned.code) throw new HttpError(400, 'The provider sent no code. Start the sign-in again.');
  const site = siteNow(context);
  const provider = await currentProvider(context, site);
  checkIssuer(provider, returned.iss);
  const answer = await redeem(site, provider, returned);
  if (isOutage(answer) || isRedirect(answer) || (answer.isBlocked && answer.status !== 400))
    throw unusable(SUBJECT, answer);
  if (answer.status >= 400 || answer.members?.error) {
    throw new HttpError(400, 'The provider refused the code: it is used up or too old. Start the sign-in again.');
  }
  const me = answer.members?.me;
  if (typeof me !== 'string') throw unusable(SUBJECT, answer);
  if (!isOwner(provider, me)) throw new HttpError(403, `You signed in as ${describeStranger(provider, me)}`);
  return { me: new URL(me).href };
}
