import type { Site } from '../../protocols/indieauth/settings.js';
import { checkAccounts } from './accounts.js';
import { checkBackups } from './backups.js';
import type { Finding } from './finding.js';
import { checkFollowing } from './following.js';
import { checkNotifications } from './notifications.js';
import { checkRestored } from './restored.js';
import { checkUploads } from './uploads.js';

/** The checks that need a sound database. `isThorough` is for the command, which holds up no reader. */
export async function checkFeatures(site: Site, isThorough: boolean): Promise<Finding[]> {
  const { config } = site;
  const { isPaused, findings } = checkRestored(config);
  return [
    ...findings,
    ...(await checkBackups(config, { isThorough })),
    ...(await checkUploads(config, isThorough)),
    ...(config.FEDIVERSE_USERNAME ? await (await import('./fediverse.js')).checkFediverse(site) : []),
    // Asking would use the real site's tokens.
    ...(isPaused ? [] : await checkAccounts(config)),
    ...checkFollowing(config),
    ...checkNotifications(config),
  ];
}
