import type { Context } from '../base/context.js';
import type { Stop } from '../base/jobs/repeat.js';
import { closeCache } from '../core/reader/cache/cache.js';
import { startPicturesAhead } from '../core/reader/shown/ahead.js';
import { startReaderUpkeep } from '../core/reader/upkeep.js';
import { startErrands } from '../protocols/activitypub/incoming/timeline/schedule.js';
import { startRefreshing } from '../protocols/feeds/refreshing/schedule.js';

export function startReaderTasks(context: Context): Stop {
  const tasks = [startReaderUpkeep, startPicturesAhead, startErrands, startRefreshing].map((start) => start(context));
  return async () => {
    await Promise.all(tasks.map((stop) => stop()));
    closeCache(context);
  };
}
