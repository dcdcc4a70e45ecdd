import { readFileSync, renameSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Config } from '../../base/config/config.js';
import { isLocked } from './folder/lock.js';

/**
 * How the last try went. It is a file beside the database, not a row in it: so keeping it is no change to the site,
 * a restore does not bring back an old one, and a damaged database can still be reported.
 */
export interface BackupState {
  folder: string;
  /** When the try began or, once it is over, ended. */
  at: number;
  is_running?: boolean;
  failure?: string;
  /** When the site's newest backup was made, unless that holds no notes. */
  newest_at?: number;
  /** The `writeMark` of a database that is known to be backed up. */
  mark?: string;
}

export const CUT_OFF = 'It was cut off, as by a crash or a power cut. Earlier backups are unharmed.';
const STUCK_MS = 86_400_000;

/** What could not be written, as on a full disk. It counts for as long as the file stays as it was. */
const unwritten = new WeakMap<Config, { state: BackupState; fileText: string }>();

const statePath = ({ DATA_DIR }: Config): string => join(DATA_DIR, 'backup-state.json');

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

function readText(config: Config): string {
  try {
    return readFileSync(statePath(config), 'utf8');
  } catch {
    return '';
  }
}

export function readState(config: Config): BackupState | undefined {
  const text = readText(config);
  const held = unwritten.get(config);
  if (held?.fileText === text) return held.state;
  try {
    const state: BackupState = JSON.parse(text);
    return state.folder === config.BACKUP_DIR ? state : undefined;
  } catch {
    return undefined;
  }
}

export function saveState(config: Config, facts: Omit<BackupState, 'folder' | 'at'>): void {
  const state = { ...facts, folder: config.BACKUP_DIR, at: Date.now() };
  try {
    writeFileSync(`${statePath(config)}.new`, JSON.stringify(state));
    renameSync(`${statePath(config)}.new`, statePath(config));
    unwritten.delete(config);
  } catch {
    unwritten.set(config, { state, fileText: readText(config) });
  }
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
