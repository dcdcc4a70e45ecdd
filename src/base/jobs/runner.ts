import { setTimeout as pause } from 'node:timers/promises';
import type { Context } from '../context.js';
import { onFirstUse } from '../http/serving/lazy.js';
import { type ClaimedJob, claimJob, isAnyJobDue, nextJobId } from './claims.js';
import { holdJobs, isAnyJobToHold, isPaused } from './held.js';
import type { JobKind, JobTable } from './job.js';
import { repeat, type Stop } from './repeat.js';

/** In each worker. Every kind has its own, so that a flood of one kind takes none from the others. */
export const SLOTS_PER_KIND = 4;
/** Jobs that are claimed together share one commit. */
const BATCH = 16;

const attempts = onFirstUse(() => import('./attempt.js'));

/** One worker's slots for one kind of job. `fill` takes jobs until there is no job or no slot left. */
function openSlots(context: Context, table: JobTable, kind: JobKind): { fill(): void; stop: Stop } {
  const { db, log } = context;
  const { slots = SLOTS_PER_KIND, perSecond, afterRestore, isEnabled } = table[kind];
  // A signal for each try: one that lived as long as the worker would collect listeners.
  const tries = new Map<AbortController, Promise<void>>();
  const report = (error: unknown): void =>
    log.error({ err: error, kind }, 'A job could not be run and will be tried again');
  let filling: Promise<void> | undefined;
  let stopped = false;

  const mayRun = (): boolean => (afterRestore === 'run' || !isPaused(db)) && (isEnabled?.(context) ?? true);
  const hasWork = (): boolean => !stopped && tries.size < slots && nextJobId(db, kind) !== undefined && mayRun();

  function claimBatch(): ClaimedJob[] {
    const jobs: ClaimedJob[] = [];
    while (!stopped && jobs.length < Math.min(BATCH, slots - tries.size)) {
      const job = claimJob(db, kind);
      if (!job) break;
      jobs.push(job);
    }
    return jobs;
  }

  async function takeJobs(): Promise<void> {
    while (hasWork()) {
      const { attemptJob } = await attempts();
      const jobs = await db.write(claimBatch);
      for (const job of jobs) {
        const controller = new AbortController();
        const attempt = attemptJob(context, table, job, controller.signal).finally(() => tries.delete(controller));
        tries.set(controller, attempt.then(fill, report));
      }
      if (perSecond) await pause((jobs.length * 1000) / perSecond);
    }
  }

  function fill(): void {
    filling ??= takeJobs()
      .catch(report)
      .finally(() => {
        filling = undefined;
      });
  }

  async function stop(): Promise<void> {
    stopped = true;
    await filling;
    for (const controller of tries.keys()) controller.abort();
    await Promise.all(tries.values());
  }

  return { fill, stop };
}

/** Every worker looks once a second, with one index seek, and writes only when there is a job for it to take. */
export function startJobRunner(context: Context, table: JobTable): Stop {
  const { db } = context;
  const kinds = (Object.keys(table) as JobKind[]).map((kind) => openSlots(context, table, kind));
  const stopLooking = repeat(context.log, 'jobs', 1000, async () => {
    if (!isAnyJobDue(db)) return;
    for (const { fill } of kinds) fill();
    if (isPaused(db) && isAnyJobToHold(db, table)) await db.write(() => isPaused(db) && holdJobs(db, table, 'paused'));
  });
  return async () => {
    await Promise.all([stopLooking(), ...kinds.map(({ stop }) => stop())]);
  };
}
