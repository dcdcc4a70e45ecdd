import { hash } from 'node:crypto';
import { join } from 'node:path';
import type { Config, Settings } from '../../../base/config/config.js';
import { DAY_MS } from '../../../base/quantities.js';
import { isLocked } from '../folder/lock.js';
import { ageOf } from '../state.js';
import { StateFile } from '../state-file.js';
import type { Destination } from './destination.js';
import type { Progress } from './progress.js';

/** The newest backup that is whole in the store. */
export interface Arrived {
  /** Its folder there. */
  path: string;
  made_at: number;
}

/** How the last upload went. */
export interface UploadState {
  /** Tells this data folder from another that was restored from the same backups. */
  installation: string;
  /** The `markOf` the destination to which the rest applies. */
  destination: string;
  /** When the try began or, once it is over, ended. */
  at: number;
  /** When the store last had all that there was to send, or else when it was first tried. */
  settled_at: number;
  /** The last backup that had been made when the try began. */
  after?: string;
  is_running?: boolean;
  progress?: Progress;
  failure?: string;
  newest?: Arrived;
}

export const UPLOAD_CUT_OFF = 'It was cut off, as by a crash or a power cut, and goes on from where it was.';
/** How often the store is compared with the newest backup, even if that is old. */
export const COMPARE_MS = DAY_MS;

export const uploadStateFile = new StateFile<UploadState>('backup-upload-state.json');

/** The worker that sends a backup holds this. */
export const uploadLockPath = ({ DATA_DIR }: Config): string => join(DATA_DIR, 'backup-upload.lock');

export function isUploading(config: Config): boolean {
  return isLocked(uploadLockPath(config));
}

export function markOf(destination: Destination | undefined): string {
  return hash('sha256', JSON.stringify(destination ?? null));
}

/** Nothing is known of a destination until it has been tried with its present settings. */
export function readUploadState(config: Config, destination: Destination): UploadState | undefined {
  const state = uploadStateFile.read(config);
  return state?.destination === markOf(destination) ? state : undefined;
}

/** Why the store lacks the newest backup, until it has it. It asks the store nothing. */
export function uploadFailure(config: Config, destination: Destination): string | undefined {
  const state = readUploadState(config, destination);
  if (!state) return undefined;
  if (state.is_running && !isUploading(config)) {
    // It may have ended since the state was read.
    const latest = readUploadState(config, destination);
    return latest?.is_running && latest.at === state.at ? UPLOAD_CUT_OFF : latest?.failure;
  }
  const isStale = Date.now() - state.settled_at > 2 * COMPARE_MS;
  const cause = state.is_running ? 'The line may be too slow for it.' : 'Is the server running?';
  return state.failure ?? (isStale ? `No upload has been finished for more than two days. ${cause}` : undefined);
}

const RETRY_MS = 900_000;

/** `made` is the name of the last backup that was made here. */
export function isUploadDue(
  config: Settings,
  state: UploadState | undefined,
  made: string | undefined,
  uptimeMs: number,
): boolean {
  const sinceTry = ageOf(state?.at);
  if (!state || state.is_running || state.after !== made || sinceTry > uptimeMs) return true;
  return sinceTry >= (state.failure ? Math.min(config.BACKUP_INTERVAL * 1000 || RETRY_MS, RETRY_MS) : COMPARE_MS);
}
