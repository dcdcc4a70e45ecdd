import type { Context } from '../../../base/context.js';
import { settingOf, storeSettings } from '../../../core/settings/admin-settings.js';
import { siteOf } from '../site/fingerprint.js';
import { listBackups } from './catalogue.js';

/** Those of this site. A folder that cannot be read has none: the backups' page says why. */
export async function countOwnBackups({ config, db }: Context): Promise<number> {
  const site = siteOf(db.connection);
  const backups = await listBackups(config.BACKUP_DIR).catch(() => []);
  return backups.filter(({ manifest }) => manifest?.site === site).length;
}

/** A restore brings back the number to keep as it was then. If it has been raised since, that would delete backups. */
export async function keepPresentBackups(context: Context): Promise<void> {
  const count = await countOwnBackups(context);
  if (count <= settingOf(context, 'BACKUP_KEEP')) return;
  await context.db.write(() => storeSettings(context, { BACKUP_KEEP: String(count) }));
}
