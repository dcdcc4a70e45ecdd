import { hash } from 'node:crypto';
import type { Config } from '../../base/config/config.js';
import type { Context } from '../../base/context.js';

/** All that finding and asking a provider needs. The doctor has it even when the database is broken. */
export type Site = Pick<Context, 'config' | 'urls'>;

/** Changes with every setting that decides who is trusted, so that nothing cached outlives such a change. */
export function settingsDigest(config: Config): string {
  const settings = [
    config.ADMIN_ME,
    config.BASE_URL,
    config.INDIEAUTH_METADATA_URL,
    config.INDIEAUTH_AUTHORIZATION_URL,
    config.INDIEAUTH_TOKEN_URL,
    config.INDIEAUTH_INTROSPECTION_SECRET,
    config.DEV_MODE,
  ];
  return hash('sha256', JSON.stringify(settings));
}

export function hasProviderSettings(config: Config): boolean {
  return Boolean(config.INDIEAUTH_METADATA_URL ?? config.INDIEAUTH_AUTHORIZATION_URL ?? config.INDIEAUTH_TOKEN_URL);
}

/** Whether the page at ADMIN_ME is ours. Without provider settings, a path below the home page may be a proxy's. */
export function isOwnProfile({ config, urls }: Site): boolean {
  const route = config.ADMIN_ME && urls.routeOf(config.ADMIN_ME);
  return route === '/' || (route !== undefined && hasProviderSettings(config));
}
