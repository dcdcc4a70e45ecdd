import { existsSync } from 'node:fs';
import type { Config } from '../../base/config/config.js';
import { Urls } from '../../base/http/urls.js';
import { damageInWords, findDamagedUploads } from '../backups/damaged-media/damage.js';
import { DAMAGED_ROUTE } from '../backups/damaged-media/report.js';
import { type Finding, warning } from './finding.js';

/** While all uploads are sound, there is no finding. */
export async function checkUploads(config: Config, isThorough: boolean): Promise<Finding[]> {
  const damaged = existsSync(config.DATABASE_PATH) ? await findDamagedUploads(config, isThorough) : [];
  if (damaged.length === 0) return [];
  const page = new Urls(config.BASE_URL).absolute(DAMAGED_ROUTE);
  const fix = damaged.some(({ goodCopy }) => goodCopy)
    ? `The backups keep the good copies that they have. Put those back on ${page}`
    : `The backups here have no good copy. See ${page}`;
  return [warning('backups', `Damaged in ${config.mediaDir}: ${damageInWords(damaged)}.`, fix)];
}
