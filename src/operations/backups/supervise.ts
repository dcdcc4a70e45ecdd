import { once } from 'node:events';
import type { Config } from '../../base/config/config.js';
import type { Context } from '../../base/context.js';
import { messageOf } from '../../base/errors.js';
import { waitForLock } from './folder/lock.js';
import { launch } from './launch.js';
import type { Outcome } from './making/run.js';
import { ageOf, type BackupState, CUT_OFF, isBackingUp, lockPath, readState, saveState, writeMark } from './state.js';
import { underWay } from './under-way.js';

const RETRY_MS = 3_600_000;
/** Once a backup is overdue, a site that is being written to is compared with it this often. */
const COMPARE_MS = 600_000;
/** For the lock. The owner's wish has to outlast a mere comparison that is under way. */
const WAIT_MS = { due: 300, forced: 5000 };

/** Whether it is worth starting the process that looks at the folder and the database, and has the last word. */
export function mayBeDue(config: Config, state: BackupState | undefined, uptimeMs: number): boolean {
  const [intervalMs, sinceTry] = [config.BACKUP_INTERVAL * 1000, ageOf(state?.at)];
  if (!state || state.is_running || sinceTry > uptimeMs) return true;
  if (state.failure) return sinceTry >= Math.min(intervalMs, RETRY_MS);
  if (ageOf(state.newest_at) < intervalMs) return false;
  return sinceTry >= intervalMs || !state.mark || (sinceTry >= COMPARE_MS && state.mark !== writeMark(config));
}

/** Resolves to nothing if it was stopped with the server. */
async function runProcess(context: Context, isForced: boolean): Promise<Outcome | undefined> {
  const child = launch({ task: 'back up', config: context.config, isForced });
  const closed = once(child, 'close');
  let outcome: Outcome | undefined;
  child.once('message', (message: Outcome) => {
    outcome = message;
  });
  underWay.set(context, async () => {
    child.kill('SIGKILL');
    await closed;
  });
  const [code, signal] = await closed.finally(() => underWay.delete(context));
  // A terminal's Ctrl-C, and some supervisors, signal every process of the server.
  if (outcome || child.killed || signal === 'SIGINT' || signal === 'SIGTERM') return outcome;
  const failure = `Its process ended with ${signal ?? `exit code ${code}`}. The server may be short of memory.`;
  return { result: 'failed', failure };
}

function logFailure({ config, log }: Context, reason: string): void {
  log.error({ event: 'backup_failed', folder: config.BACKUP_DIR, reason }, 'The backup failed');
}

function recordFailure(context: Context, failure: string): void {
  saveState(context.config, { newest_at: readState(context.config)?.newest_at, failure });
  logFailure(context, failure);
}

async function supervise(context: Context, isForced: boolean): Promise<void> {
  const { config, log } = context;
  const [before, mark, start] = [readState(config), writeMark(config), performance.now()];
  if (before?.is_running) logFailure(context, CUT_OFF);
  const earlier = { newest_at: before?.newest_at, failure: before?.failure };
  saveState(config, { ...earlier, is_running: true });
  // Only a backup that succeeds shows that a fault is mended.
  const outcome = await runProcess(context, isForced || earlier.failure !== undefined);
  if (!outcome) return saveState(config, earlier);
  if (outcome.untidy) log.warn({ reason: outcome.untidy }, 'Old backups could not be removed');
  if (outcome.result === 'failed') return recordFailure(context, outcome.failure);

  saveState(config, {
    newest_at: outcome.newestAt,
    mark: outcome.result === 'recent' && outcome.newestAt ? undefined : mark,
  });
  if (outcome.result !== 'made') return log.debug({ reason: outcome.result }, 'No backup was needed');
  const { manifest, addedBytes, missing } = outcome.written;
  const facts = {
    event: 'backup_complete',
    folder: config.BACKUP_DIR,
    backup: outcome.name,
    notes: manifest.notes,
    media_files: manifest.media_files,
    added_bytes: addedBytes,
    duration_ms: Math.round(performance.now() - start),
  };
  if (missing.length === 0) log.info(facts, 'The site was backed up');
  else
    log.warn({ ...facts, missing: missing.slice(0, 20) }, 'The site was backed up, but its media folder lacks files');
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

export async function backUpIfDue(context: Context, uptime: () => number): Promise<void> {
  const { config } = context;
  const isDue = (): boolean => mayBeDue(config, readState(config), uptime());
  if (isDue() && !isBackingUp(config)) await begin(context, false, isDue);
}

/** Resolves once it has begun. One that was finished in the meantime will do. */
export function backUpNow(context: Context): Promise<void> {
  const newest = (): number | undefined => readState(context.config)?.newest_at;
  const before = newest();
  return begin(context, true, () => newest() === before);
}
