import type { Context } from '../../base/context.js';
import { checkAccounts } from './accounts.js';
import { checkBackups } from './backups.js';
import type { Finding } from './finding.js';

/** The checks that need a sound database. `isThorough` is for the command, which holds up no reader. */
export async function checkFeatures(site: Pick<Context, 'config' | 'urls'>, isThorough: boolean): Promise<Finding[]> {
  const { config } = site;
  return [
    ...(await checkBackups(config, { isThorough })),
    ...(config.FEDIVERSE_USERNAME ? await (await import('./fediverse.js')).checkFediverse(site) : []),
    ...(await checkAccounts(config)),
  ];
}
