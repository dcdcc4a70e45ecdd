import type { Context } from '../context.js';
import { claimJob, isAnyJobDue, nextJobId } from './claims.js';
import type { JobKind, JobTable } from './job.js';
import { repeat, type Stop } from './repeat.js';

/** In each worker. Every kind has its own, so that a flood of one kind takes none from the others. */
export const SLOTS_PER_KIND = 4;

/** Every worker looks once a second, with one index seek, and writes only when there is a job for it to take. */
export function startJobRunner(context: Context, table: JobTable): Stop {
  const { db, log } = context;
  const slots = new Map((Object.keys(table) as JobKind[]).map((kind) => [kind, new Set<Promise<void>>()]));
  // One for each try: a signal that lived as long as the worker would collect listeners.
  const tries = new Set<AbortController>();
  let stopped = false;

  async function tryNext(kind: JobKind, signal: AbortSignal): Promise<void> {
    const { attemptJob } = await import('./attempt.js');
    const job = await db.write(() => claimJob(db, kind));
    if (job) await attemptJob(context, table, job, signal);
  }

  /** One slot: takes jobs of a kind, one after another, until there is none to take. */
  async function work(kind: JobKind): Promise<void> {
    while (!stopped && nextJobId(db, kind) !== undefined) {
      const controller = new AbortController();
      tries.add(controller);
      await tryNext(kind, controller.signal).finally(() => tries.delete(controller));
    }
  }

  const stopLooking = repeat(log, 'jobs', 1000, () => {
    if (!isAnyJobDue(db)) return;
    for (const [kind, busy] of slots) {
      while (busy.size < SLOTS_PER_KIND) {
        const slot: Promise<void> = work(kind)
          .catch((error) => log.error({ err: error, kind }, 'A job could not be run and will be tried again'))
          .finally(() => busy.delete(slot));
        busy.add(slot);
      }
    }
  });

  return async () => {
    stopped = true;
    for (const controller of tries) controller.abort();
    await stopLooking();
    await Promise.all([...slots.values()].flatMap((busy) => [...busy]));
  };
}
