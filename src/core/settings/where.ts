import type { Config } from '../../base/config/config.js';
import type { AdminSettingName } from '../../base/config/table.js';

type Advised = Extract<AdminSettingName, 'ADMIN_ME' | `INDIEAUTH_${string}` | 'BACKUP_INTERVAL'>;

/** Completes advice such as "Correct it …": the page, unless the environment has the last word. */
export function whereToSet({ origins }: Config, name: Advised): string {
  if (origins[name]) return `with ${name} in ${origins[name]}, and restart`;
  return name === 'BACKUP_INTERVAL' ? 'on /admin/backups/schedule' : 'on /admin/apps';
}
