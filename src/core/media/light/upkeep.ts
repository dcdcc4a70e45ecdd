import type { Context } from '../../../base/context.js';
import { repeat, type Stop } from '../../../base/jobs/repeat.js';
import { stemOf } from '../formats.js';
import { latestUpload, photoNames } from '../store.js';
import { lightFolder, namesIn } from './folder.js';

const LOOK_INTERVAL_MS = 5000;

function isUpToDate({ config, db }: Context): boolean {
  const [done, names] = [new Set(namesIn(lightFolder(config))), photoNames(db)];
  return done.size === names.length && names.every((name) => done.has(stemOf(name)));
}

/**
 * Makes light copies once uploads have paused, since those wait for the same process, and not while `isBusy` with
 * other work that takes memory. Until then it loads nothing.
 */
export function startLightCopies(context: Context, isBusy: () => boolean): Stop {
  let isStopping = false;
  let [seen, finished]: (string | undefined)[] = [];
  const stop = repeat(context.log, 'light copies', LOOK_INTERVAL_MS, async () => {
    const [before, latest] = [seen, latestUpload(context.db)];
    seen = latest;
    if (latest !== before || latest === finished || isBusy()) return;
    // A long backlog starts afresh for a new upload, which readers will ask for first.
    const shouldStop = (): boolean => isStopping || isBusy() || latestUpload(context.db) !== latest;
    const isDone = isUpToDate(context) || (await (await import('./making.js')).makeLightCopies(context, shouldStop));
    if (isDone) finished = latest;
  });
  return () => {
    isStopping = true;
    return stop();
  };
}
