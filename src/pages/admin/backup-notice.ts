import type { Context } from '../../base/context.js';
import { backupFailure } from '../../operations/backups/state.js';

/** Whether the page at `url` has to say that the last backup failed. The backups' own page says more. */
export function warnsOfBackup({ config }: Context, url: string): boolean {
  return config.BACKUP_INTERVAL > 0 && !url.startsWith('/admin/backups') && backupFailure(config) !== undefined;
}
