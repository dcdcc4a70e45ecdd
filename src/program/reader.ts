import { existsSync } from 'node:fs';
import type { Context } from '../base/context.js';
import { repeat, type Stop } from '../base/jobs/repeat.js';

const WATCH_INTERVAL_MS = 1000;

/** The folder counts too, since what a preview or a former source left there has to be cleared. */
function isUsed({ db, config }: Context): boolean {
  return db.get('SELECT 1 FROM sources LIMIT 1') !== undefined || existsSync(config.readerDir);
}

/** Starts the reader's background work once somebody is followed, by any process. Until then none of it is loaded. */
export function startReaderWhenUsed(context: Context): Stop {
  let stopReader: Stop | undefined;
  const stopLooking = repeat(context.log, 'reader start', WATCH_INTERVAL_MS, async () => {
    if (stopReader || !isUsed(context)) return;
    // One worker does it all, so that no host is asked twice at once. Another takes over when that one dies.
    const unlock = (await import('../core/media/processing/locks.js')).tryLock(context.config, 'reader');
    if (!unlock) return;
    const stopTasks = (await import('./reader-tasks.js')).startReaderTasks(context);
    stopReader = () => stopTasks().finally(unlock);
  });
  return async () => {
    await stopLooking();
    await stopReader?.();
  };
}
