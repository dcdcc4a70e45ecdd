import { existsSync, readdirSync } from 'node:fs';
import type { Config } from '../config/config.js';
import { isMediaName } from './disk.js';

/** For a database that is new or absent: a warning if the data folder shows that there once was one. */
export function lostDatabaseWarning({ DATABASE_PATH, BACKUP_DIR, mediaDir, backupsDir }: Config): string | undefined {
  const used = [mediaDir, backupsDir].find((folder) => existsSync(folder) && readdirSync(folder).some(isMediaName));
  const source = existsSync(BACKUP_DIR) ? BACKUP_DIR : 'FILE';
  return (
    used &&
    `${DATABASE_PATH} was missing or empty, but ${used} has files. If this site had notes, check DATABASE_PATH or put a backup back with "starpunk restore ${source}".`
  );
}
