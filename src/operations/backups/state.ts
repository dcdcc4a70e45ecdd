import { statSync } from 'node:fs';
import { join } from 'node:path';
import type { Config } from '../../base/config/config.js';
import { DAY_MS } from '../../base/quantities.js';
import { isLocked } from './folder/lock.js';
import { StateFile } from './state-file.js';

/** How the last try went. */
export interface BackupState {
  folder: string;
  /** When the try began or, once it is over, ended. */
  at: number;
  is_running?: boolean;
  failure?: string;
  /** When the site's newest backup was made, unless that holds no notes. */
  newest_at?: number;
  /** The name of the last backup that was made. */
  made?: string;
  /** The `writeMark` of a database that is known to be backed up. */
  mark?: string;
}

export const CUT_OFF = 'It was cut off, as by a crash or a power cut. Earlier backups are unharmed.';
const STUCK_MS = DAY_MS;

const stateFile = new StateFile<BackupState>('backup-state.json');

/** The worker that makes a backup holds this. */
export const lockPath = ({ DATA_DIR }: Config): string => join(DATA_DIR, 'backup.lock');

/** A time that lies ahead, because the clock was set back, counts as long ago. */
export function ageOf(time: number | undefined): number {
  const age = Date.now() - (time ?? Number.NaN);
  return age >= 0 ? age : Number.POSITIVE_INFINITY;
}

/** Changes with every write to the database, by any process. */
export function writeMark({ DATABASE_PATH }: Config): string {
  const stats = ['', '-wal'].map((suffix) => statSync(DATABASE_PATH + suffix, { throwIfNoEntry: false }));
  return stats.map((file) => `${file?.size}@${file?.mtimeMs}`).join(' ');
}

export function readState(config: Config): BackupState | undefined {
  const state = stateFile.read(config);
  return state?.folder === config.BACKUP_DIR ? state : undefined;
}

export function saveState(config: Config, facts: Omit<BackupState, 'folder' | 'at'>): void {
  stateFile.save(config, { made: readState(config)?.made, ...facts, folder: config.BACKUP_DIR, at: Date.now() });
}

export function isBackingUp(config: Config): boolean {
  return isLocked(lockPath(config));
}

/** Why the last backup failed, until one succeeds. It does not touch the backup folder, which may be slow or gone. */
export function backupFailure(config: Config): string | undefined {
  const state = readState(config);
  if (!state?.is_running) return state?.failure;
  if (isBackingUp(config)) {
    if (Date.now() - state.at < STUCK_MS) return state.failure;
    return `It has been running for more than a day. Check the disk of ${config.BACKUP_DIR}.`;
  }
  // It may have ended since the state was read.
  const latest = readState(config);
  return latest?.is_running && latest.at === state.at ? CUT_OFF : latest?.failure;
}
