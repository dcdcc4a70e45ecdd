import type { Context } from '../../base/context.js';
import { type Failure, keepFailure } from '../../core/activity/failures.js';
import { settingOf } from '../../core/settings/admin-settings.js';
import { backupFailure } from './state.js';
import { destinationOf } from './store/destination.js';
import { uploadFailure } from './store/state.js';

function failure(headline: string, detail: string | undefined): Failure | undefined {
  return detail ? { headline, detail, route: '/admin/backups' } : undefined;
}

/** What is wrong now with the last backup, and with its upload to a store. */
export function backupFailures(context: Context): Record<'backup' | 'upload', Failure | undefined> {
  const { config } = context;
  const destination = destinationOf(context);
  return {
    backup: failure(
      'The last backup failed.',
      settingOf(context, 'BACKUP_INTERVAL') > 0 ? backupFailure(config) : undefined,
    ),
    upload: failure('The last backup failed to reach the store.', destination && uploadFailure(config, destination)),
  };
}

/** Brings Activity up to date. If the database cannot be written to either, the next look tries again. */
export async function reportBackupFailures(context: Context): Promise<void> {
  const { db, log } = context;
  try {
    for (const [name, now] of Object.entries(backupFailures(context))) await keepFailure(db, name, now);
  } catch (error) {
    // A server that is stopping has closed its database.
    if (db.connection.open) log.debug({ err: error }, 'The state of the backups could not be noted in Activity');
  }
}
