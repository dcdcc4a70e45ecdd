import type { Context } from '../../../base/context.js';
import { backupFailure } from '../../../operations/backups/state.js';
import { destinationOf } from '../../../operations/backups/store/destination.js';
import { uploadFailure } from '../../../operations/backups/store/state.js';

/** What the page at `url` has to say of the last backup. The backups' own pages say more. */
export function backupWarning(context: Context, url: string): string | undefined {
  const { config } = context;
  if (url.startsWith('/admin/backups')) return undefined;
  if (config.BACKUP_INTERVAL > 0 && backupFailure(config)) return 'The last backup failed.';
  const destination = destinationOf(context);
  return destination && uploadFailure(config, destination) && 'The last backup failed to reach the store.';
}
