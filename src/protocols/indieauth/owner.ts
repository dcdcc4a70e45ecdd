import type { Settings } from '../../base/config/config.js';
import { isWebUrl } from '../../base/http/urls.js';
import { NoProvider, type Provider } from './provider.js';

/** `new URL` would silently remove or reinterpret these, and none belongs in a profile URL. */
const NOT_IN_A_PROFILE_URL = /[\s\\#\p{Cc}]|\/(\.|%2e){1,2}(\/|\?|$)/iu;

export const OWNER_UNSET = 'ADMIN_ME is not set. Give your profile address on /admin/apps, which checks the rest too.';

export function requireOwner({ ADMIN_ME }: Settings): string {
  if (!ADMIN_ME) throw new NoProvider(OWNER_UNSET);
  return ADMIN_ME;
}

/**
 * Only the letter case of scheme and host and an empty path may differ. On a provider that serves many people,
 * this comparison is all that keeps the others out.
 */
export function isOwner({ owners }: Provider, me: string): boolean {
  return isWebUrl(me) && !NOT_IN_A_PROFILE_URL.test(me) && owners.includes(new URL(me).href);
}

/** Names both URLs, because they often differ by no more than a slash or a `www.`. */
export function describeStranger({ owners }: Provider, me: string): string {
  return (
    `${JSON.stringify(me.slice(0, 200))}, but ADMIN_ME is "${owners[0]}". ` +
    'If both are you, sign in with exactly the second address, or change it: see /admin/apps.'
  );
}
