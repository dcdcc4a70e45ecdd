import { existsSync } from 'node:fs';
import type { Context } from '../base/context.js';
import { repeat, type Stop } from '../base/jobs/repeat.js';

const WATCH_INTERVAL_MS = 1000;

/** The folder counts too, since what a preview or a former source left there has to be cleared. */
function isUsed({ db, config }: Context): boolean {
  return db.get('SELECT 1 FROM sources LIMIT 1') !== undefined || existsSync(config.readerDir);
}

async function startReader(context: Context): Promise<Stop> {
  const { closeCache } = await import('../core/reader/cache/cache.js');
  const { startReaderUpkeep } = await import('../core/reader/upkeep.js');
  const { startPicturesAhead } = await import('../core/reader/shown/ahead.js');
  const tasks = [startReaderUpkeep(context), startPicturesAhead(context)];
  return async () => {
    await Promise.all(tasks.map((stop) => stop()));
    closeCache(context);
  };
}

/** Starts the reader's background work once somebody is followed, by any process. Until then none of it is loaded. */
export function startReaderWhenUsed(context: Context): Stop {
  let stopReader: Stop | undefined;
  const stopLooking = repeat(context.log, 'reader start', WATCH_INTERVAL_MS, async () => {
    if (!stopReader && isUsed(context)) stopReader = await startReader(context);
  });
  return async () => {
    await stopLooking();
    await stopReader?.();
  };
}
