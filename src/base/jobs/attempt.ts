import { once } from 'node:events';
import type { Context } from '../context.js';
import { UserError } from '../errors.js';
import { OutboundError } from '../http/outbound/error.js';
import { DAY_MS } from '../quantities.js';
import { oneLine, shorten } from '../text.js';
import { type ClaimedJob, type Ending, endAttempt, LEASE_MS, releaseJob, renewLease } from './claims.js';
import { type JobTable, PeerUnavailable, TryLater } from './job.js';

/** However long a peer's Retry-After is. */
export const MAX_DELAY_MS = DAY_MS;
/** Unless the peer asks for longer. Its other jobs have their own tries, and need not share this one's long pause. */
const MAX_PEER_PAUSE_MS = 600_000;
const RESULT_LENGTH = 400;

/** Tries a claimed job once, keeps its lease meanwhile, and records how it went. */
export async function attemptJob(
  context: Context,
  table: JobTable,
  job: ClaimedJob,
  signal: AbortSignal,
): Promise<void> {
  const { db, log } = context;
  // A renewal that fails costs the lease at worst, and jobs are safe to repeat.
  const renewal = setInterval(() => db.write(() => renewLease(db, job)).catch(() => {}), LEASE_MS / 3).unref();
  try {
    const ending = await run(context, table, job, signal);
    if (!ending) return await db.write(() => releaseJob(db, job));
    const result = shorten(oneLine(ending.result), RESULT_LENGTH);
    await db.write(() => {
      endAttempt(db, job, { ...ending, result });
      if (ending.state !== 'waiting') table[job.kind].onEnd?.(context, JSON.parse(job.payload), { ...ending, result });
    });
    log.info({ event: 'job', id: job.id, kind: job.kind, state: ending.state, result }, 'A job was tried');
  } finally {
    clearInterval(renewal);
  }
}

/** Undefined if the worker is stopping. */
async function run(
  context: Context,
  table: JobTable,
  job: ClaimedJob,
  signal: AbortSignal,
): Promise<Ending | undefined> {
  const { retryDelaysMs, load } = table[job.kind];
  // Only a job that keeps taking its worker down with it gets this far.
  if (job.attempts > retryDelaysMs.length + 2) {
    return { state: 'failed', result: 'The server stopped during each of the last tries.' };
  }
  try {
    const handler = await load();
    signal.throwIfAborted();
    // A handler that is waiting for a parser's thread cannot heed the signal, so it is not waited for.
    const aborted = once(signal, 'abort').then(() => undefined);
    return await Promise.race([handler(context, JSON.parse(job.payload), signal), aborted]);
  } catch (error) {
    return signal.aborted ? undefined : afterFailure(context, job, error, retryDelaysMs[job.attempts - 1]);
  }
}

function afterFailure({ log }: Context, job: ClaimedJob, error: unknown, pause: number | undefined): Ending {
  if (!(error instanceof UserError)) log.error({ err: error, id: job.id, kind: job.kind }, 'A job failed');
  const result = error instanceof UserError ? error.message : 'Something went wrong here. The log has the cause.';
  const isFinal = error instanceof OutboundError && error.reason !== 'timeout' && error.reason !== 'network';
  if (pause === undefined || isFinal) return { state: 'failed', result };
  const asked = error instanceof TryLater ? Math.min(error.delayMs, MAX_DELAY_MS) : 0;
  const after = (delayMs: number): number => Date.now() + Math.max(delayMs, asked);
  const peerDueAt = error instanceof PeerUnavailable ? after(Math.min(pause, MAX_PEER_PAUSE_MS)) : undefined;
  return { state: 'waiting', result, dueAt: after(pause), peerDueAt };
}
