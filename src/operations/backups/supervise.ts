import type { Settings } from '../../base/config/config.js';
import type { Context } from '../../base/context.js';
import { messageOf } from '../../base/errors.js';
import { HOUR_MS } from '../../base/quantities.js';
import { settingsOf } from '../../core/settings/admin-settings.js';
import { reportedDamage } from './damaged-media/report.js';
import { reportBackupFailures } from './failures.js';
import { waitForLock } from './folder/lock.js';
import { runTask } from './launch.js';
import type { Outcome } from './making/run.js';
import { isEmptySite } from './site/emptiness.js';
import { ageOf, type BackupState, CUT_OFF, isBackingUp, lockPath, readState, saveState, writeMark } from './state.js';
import { uploadIfDue } from './store/supervise.js';

const RETRY_MS = HOUR_MS;
/** Once a backup is overdue, a site that is being written to is compared with it this often. */
const COMPARE_MS = 600_000;
/** For the lock. The owner's wish has to outlast a mere comparison that is under way. */
const WAIT_MS = { due: 300, forced: 5000 };

/** Whether it is worth starting the process that looks at the folder and the database, and has the last word. */
export function mayBeDue(config: Settings, state: BackupState | undefined, uptimeMs: number): boolean {
  const [intervalMs, sinceTry] = [config.BACKUP_INTERVAL * 1000, ageOf(state?.at)];
  if (!state || state.is_running || sinceTry > uptimeMs) return true;
  if (state.failure) return sinceTry >= Math.min(intervalMs, RETRY_MS);
  if (ageOf(state.newest_at) < intervalMs) return false;
  return sinceTry >= intervalMs || !state.mark || (sinceTry >= COMPARE_MS && state.mark !== writeMark(config));
}

function logFailure({ config, log }: Context, reason: string): void {
  log.error({ event: 'backup_failed', folder: config.BACKUP_DIR, reason }, 'The backup failed');
}

function recordFailure(context: Context, failure: string): void {
  saveState(context.config, { newest_at: readState(context.config)?.newest_at, failure });
  logFailure(context, failure);
}

function logSuccess({ config, log }: Context, outcome: Extract<Outcome, { result: 'made' }>, durationMs: number): void {
  const { manifest, addedBytes, missing } = outcome.written;
  const facts = {
    event: 'backup_complete',
    folder: config.BACKUP_DIR,
    backup: outcome.name,
    notes: manifest.notes,
    media_files: manifest.media_files,
    added_bytes: addedBytes,
    duration_ms: Math.round(durationMs),
  };
  if (missing.length === 0) log.info(facts, 'The site was backed up');
  else
    log.warn({ ...facts, missing: missing.slice(0, 20) }, 'The site was backed up, but its media folder lacks files');
}

async function supervise(context: Context, isForced: boolean): Promise<void> {
  const { config, log } = context;
  const [before, mark, start] = [readState(config), writeMark(config), performance.now()];
  if (before?.is_running) logFailure(context, CUT_OFF);
  const earlier = { newest_at: before?.newest_at, failure: before?.failure };
  saveState(config, { ...earlier, is_running: true });
  const task = {
    task: 'back up',
    config: settingsOf(context),
    isForced,
    isRetry: earlier.failure !== undefined,
  } as const;
  const outcome = await runTask<Outcome>(context, task);
  if (!outcome) return saveState(config, earlier);
  if ('untidy' in outcome) log.warn({ reason: outcome.untidy }, 'Old backups could not be removed');
  const files = reportedDamage(config).slice(0, 20);
  if (files.length > 0) log.warn({ event: 'media_damaged', files }, 'Some uploads are damaged on the disk');
  if (outcome.result === 'failed') recordFailure(context, outcome.failure);
  else if (outcome.result === 'made') {
    saveState(config, { newest_at: outcome.newestAt, mark, made: outcome.name });
    logSuccess(context, outcome, performance.now() - start);
  } else {
    const isCompared = outcome.result !== 'recent' || !outcome.newestAt;
    saveState(config, { newest_at: outcome.newestAt, mark: isCompared ? mark : undefined });
    log.debug({ reason: outcome.result }, 'No backup was needed');
  }
  await reportBackupFailures(context);
  await uploadIfDue(context);
}

/** Starts a backup in the background, unless another worker stays at it or, with the lock held, `isWanted` says no. */
async function begin(context: Context, isForced: boolean, isWanted: () => boolean): Promise<void> {
  const fail = (error: unknown): undefined => {
    recordFailure(context, `It could not be started: ${messageOf(error)}. Run "starpunk doctor".`);
  };
  const unlock = await waitForLock(lockPath(context.config), isForced ? WAIT_MS.forced : WAIT_MS.due).catch(fail);
  if (unlock && isWanted()) void supervise(context, isForced).catch(fail).finally(unlock);
  else unlock?.();
}

export async function doWhatIsDue(context: Context, uptime: () => number): Promise<void> {
  const config = settingsOf(context);
  const isDue = (): boolean => config.BACKUP_INTERVAL > 0 && mayBeDue(config, readState(config), uptime());
  // One that was cut off, is stuck or has grown stale has had nobody to tell of it.
  await reportBackupFailures(context);
  // Each backup ends with a look at the store.
  if (!isDue()) await uploadIfDue(context);
  else if (!isBackingUp(config)) await begin(context, false, isDue);
}

/** Resolves once it has begun. One that was finished in the meantime will do. */
export function backUpNow(context: Context): Promise<void> {
  const newest = (): number | undefined => readState(context.config)?.newest_at;
  const before = newest();
  return begin(context, true, () => newest() === before);
}

/** For a store that has just been set up. A fresh backup holds its settings, so a site restored from it carries on. */
export function startSending(context: Context): Promise<void> {
  return isEmptySite(context.db.connection) ? uploadIfDue(context) : backUpNow(context);
}
