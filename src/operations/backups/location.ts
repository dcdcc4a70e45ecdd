import { dirname } from 'node:path';
import type { Config } from '../../base/config/config.js';
import { statIfThere } from './folder/contents.js';

async function deviceOf(path: string): Promise<number | undefined> {
  const stats = await statIfThere(path);
  return stats || dirname(path) === path ? stats?.dev : deviceOf(dirname(path));
}

/** Whether one failing file system would take both the backups and the database or the media. */
export async function sharesDisk({ BACKUP_DIR, DATABASE_PATH, mediaDir }: Config): Promise<boolean> {
  const [backups, ...site] = await Promise.all([BACKUP_DIR, DATABASE_PATH, mediaDir].map(deviceOf));
  return site.includes(backups);
}
