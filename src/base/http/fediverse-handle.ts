import type { Config } from '../config/config.js';

/** Such as `@ada@example.com`. Empty for a site that does not federate. A `www.` stays: look-ups go to this host. */
export function fediverseHandle({ FEDIVERSE_USERNAME, FEDIVERSE_DOMAIN, BASE_URL }: Config): string {
  return FEDIVERSE_USERNAME ? `@${FEDIVERSE_USERNAME}@${FEDIVERSE_DOMAIN ?? new URL(BASE_URL).host}` : '';
}
