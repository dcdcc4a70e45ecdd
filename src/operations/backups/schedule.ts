import type { Context } from '../../base/context.js';
import { repeat, type Stop } from '../../base/jobs/repeat.js';
import { underWay } from './under-way.js';

/** Late enough to cost a start nothing, and within its first minute. */
const LOOK_MS = 50_000;

/** Has every worker look, now and then, whether a backup is due. Nothing more is loaded until the first look. */
export function startBackups(context: Context): Stop {
  const { config, log } = context;
  const everyMs = Math.min(config.BACKUP_INTERVAL * 1000, LOOK_MS);
  const startedAt = performance.now();
  let stopLooking: Stop | undefined;
  const look = async (): Promise<void> =>
    (await import('./supervise.js')).backUpIfDue(context, () => performance.now() - startedAt);
  const begin = (): void => {
    stopLooking = repeat(log, 'backups', everyMs, look);
  };
  const timer = everyMs > 0 ? setTimeout(begin, everyMs).unref() : undefined;
  return async () => {
    clearTimeout(timer);
    await stopLooking?.();
    await underWay.get(context)?.();
  };
}
