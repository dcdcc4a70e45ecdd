import type { Settings } from '../../base/config/config.js';
import { type SettingSources, settingOf, settingsOf } from './admin-settings.js';

/** Whether the fediverse is on. The owner can change that at any moment, so ask at each use. */
export function federates(site: SettingSources): boolean {
  return settingOf(site, 'FEDIVERSE_USERNAME') !== undefined;
}

/** Such as `@ada@example.com`. Empty for a site that does not federate. A `www.` stays: look-ups go to this host. */
export function handleIn({ FEDIVERSE_USERNAME, FEDIVERSE_DOMAIN, BASE_URL }: Settings): string {
  return FEDIVERSE_USERNAME ? `@${FEDIVERSE_USERNAME}@${FEDIVERSE_DOMAIN ?? new URL(BASE_URL).host}` : '';
}

export function fediverseHandle(site: SettingSources): string {
  return federates(site) ? handleIn(settingsOf(site)) : '';
}
