import { hash } from 'node:crypto';
import type { Settings } from '../../base/config/config.js';
import type { Context } from '../../base/context.js';
import { settingsOf } from '../../core/settings/admin-settings.js';

/** All that finding and asking a provider needs. The doctor has it even when the database is broken. */
export interface Site extends Pick<Context, 'urls'> {
  config: Settings;
}

/** Taken once for each token or sign-in, so that what is found for one owner is never stored for the next. */
export function siteNow(context: Context): Site {
  return { config: settingsOf(context), urls: context.urls };
}

/** Changes with every setting that decides who is trusted, so that nothing cached outlives such a change. */
export function settingsDigest(config: Settings): string {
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

export function isCurrent(context: Context, { config }: Site): boolean {
  return settingsDigest(settingsOf(context)) === settingsDigest(config);
}

export function hasProviderSettings(config: Settings): boolean {
  return Boolean(config.INDIEAUTH_METADATA_URL ?? config.INDIEAUTH_AUTHORIZATION_URL ?? config.INDIEAUTH_TOKEN_URL);
}

/** Whether the page at ADMIN_ME is ours. Without provider settings, a path below the home page may be a proxy's. */
export function isOwnProfile({ config, urls }: Site): boolean {
  const route = config.ADMIN_ME && urls.routeOf(config.ADMIN_ME);
  return route === '/' || (route !== undefined && hasProviderSettings(config));
}
