import type { Context } from '../../../base/context.js';
import { backupFailures } from '../../../operations/backups/failures.js';

/** What the page at `url` has to say of the last backup. The backups' own pages say more. */
export function backupWarning(context: Context, url: string): string | undefined {
  if (url.startsWith('/admin/backups')) return undefined;
  const { backup, upload } = backupFailures(context);
  return (backup ?? upload)?.headline;
}
