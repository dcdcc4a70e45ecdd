import { randomUUID } from 'node:crypto';
import type { Context } from '../../../base/context.js';
import { messageOf } from '../../../base/errors.js';
import { settingsOf } from '../../../core/settings/admin-settings.js';
import { reportBackupFailures } from '../failures.js';
import { waitForLock } from '../folder/lock.js';
import { runTask } from '../launch.js';
import { readState } from '../state.js';
import { type Destination, destinationOf } from './destination.js';
import type { Settled, UploadOutcome } from './run.js';
import {
  isUploadDue,
  isUploading,
  markOf,
  readUploadState,
  UPLOAD_CUT_OFF,
  type UploadState,
  uploadLockPath,
  uploadStateFile,
} from './state.js';

const LOCK_WAIT_MS = 300;

function logFailure({ log }: Context, { access }: Destination, reason: string): void {
  log.error({ event: 'backup_upload_failed', store: access.url, reason }, 'The backup could not be sent to the store');
}

/** Saves what is known of the destination, with `facts` in place of what they name. */
function record({ config }: Context, destination: Destination, facts: Partial<UploadState>): UploadState {
  const state = {
    installation: uploadStateFile.read(config)?.installation ?? randomUUID(),
    destination: markOf(destination),
    settled_at: Date.now(),
    ...readUploadState(config, destination),
    at: Date.now(),
    is_running: false,
    progress: undefined,
    ...facts,
  };
  uploadStateFile.save(config, state);
  return state;
}

function recordFailure(context: Context, destination: Destination, failure: string): void {
  record(context, destination, { failure });
  logFailure(context, destination, failure);
}

function recordSuccess(context: Context, destination: Destination, outcome: Settled, durationMs: number): void {
  const { log } = context;
  record(context, destination, { settled_at: Date.now(), failure: undefined, newest: outcome.newest });
  if (outcome.untidy) log.warn({ reason: outcome.untidy }, 'Old backups could not be removed from the store');
  const facts = { store: destination.access.url, duration_ms: Math.round(durationMs) };
  if (!outcome.sent) log.debug(facts, 'The store lacked nothing');
  else log.info({ event: 'backup_uploaded', ...outcome.sent, ...facts }, 'The backup was sent to the store');
}

/** Resolves to false if it was stopped with the server. */
async function supervise(context: Context, destination: Destination): Promise<boolean> {
  const { config } = context;
  const start = performance.now();
  if (readUploadState(config, destination)?.is_running) logFailure(context, destination, UPLOAD_CUT_OFF);
  const running = record(context, destination, { is_running: true, after: readState(config)?.made });
  const task = {
    task: 'upload',
    config: settingsOf(context),
    destination,
    installation: running.installation,
  } as const;
  let isWanted = true;
  const outcome = await runTask<UploadOutcome>(context, task, (progress, stop) => {
    // The owner may have changed the store or the key, or want no more sent.
    isWanted = markOf(destinationOf(context)) === running.destination;
    if (isWanted) uploadStateFile.save(config, { ...running, progress });
    else stop();
  });
  // A stop is no failure, but what it left is due at once.
  if (!outcome) record(context, destination, { at: 0 });
  else if (outcome.result === 'failed') recordFailure(context, destination, outcome.failure);
  else recordSuccess(context, destination, outcome, performance.now() - start);
  await reportBackupFailures(context);
  return outcome !== undefined || !isWanted;
}

/** Starts an upload in the background, unless another worker is at it or `isWanted` says no. */
async function begin(context: Context, isWanted: (state: UploadState | undefined) => boolean): Promise<void> {
  const { config, db } = context;
  // A server that is stopping has closed its database.
  const destination = db.connection.open ? destinationOf(context) : undefined;
  if (!destination) return;
  const fail = (error: unknown): void =>
    recordFailure(context, destination, `It could not be started: ${messageOf(error)}. Run "starpunk doctor".`);
  const isDue = (): boolean => db.connection.open && isWanted(readUploadState(config, destination));
  try {
    const unlock =
      isDue() && !isUploading(config) ? await waitForLock(uploadLockPath(config), LOCK_WAIT_MS) : undefined;
    if (!unlock || !isDue()) return unlock?.();
    // There may be a newer backup by then, or another destination.
    const goOn = (mayGoOn: unknown): unknown => mayGoOn && uploadIfDue(context);
    void supervise(context, destination).catch(fail).finally(unlock).then(goOn);
  } catch (error) {
    fail(error);
  }
}

export function uploadIfDue(context: Context): Promise<void> {
  const { config } = context;
  return begin(context, (state) =>
    isUploadDue(settingsOf(context), state, readState(config)?.made, process.uptime() * 1000),
  );
}

/** Resolves once it has begun. */
export function uploadNow(context: Context): Promise<void> {
  return begin(context, () => true);
}
