import type { Context } from '../../base/context.js';
import { repeat, type Stop } from '../../base/jobs/repeat.js';
import { settingOf } from '../../core/settings/admin-settings.js';
import { underWay } from './under-way.js';

/** Late enough to cost a start nothing, and within its first minute. */
const LOOK_MS = 50_000;

/**
 * Has every worker look, now and then, whether a backup or an upload is due. Nothing more is loaded until the first
 * look. With automatic backups off, the upload of one that the owner made may still have to go on.
 */
export function startBackups(context: Context): Stop {
  const { log } = context;
  // The admin offers no interval that is shorter than the usual pause.
  const everyMs = Math.min(settingOf(context, 'BACKUP_INTERVAL') * 1000 || LOOK_MS, LOOK_MS);
  const startedAt = performance.now();
  let stopLooking: Stop | undefined;
  const look = async (): Promise<void> =>
    (await import('./supervise.js')).doWhatIsDue(context, () => performance.now() - startedAt);
  const timer = setTimeout(() => {
    stopLooking = repeat(log, 'backups', everyMs, look);
  }, everyMs).unref();
  return async () => {
    clearTimeout(timer);
    await stopLooking?.();
    await Promise.all([...underWay(context)].map((stop) => stop()));
  };
}
