import { type ChildProcess, fork } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Context } from '../../../base/context.js';
import { repeat, type Stop } from '../../../base/jobs/repeat.js';
import { MINUTE_MS } from '../../../base/quantities.js';
import { findSource } from '../../../core/following/store.js';
import { writeCache } from '../../../core/reader/cache/cache.js';
import { reportDeadFeeds } from './health.js';
import type { Reading } from './round-process.js';
import { dueFeedIds, readState, storeState } from './state.js';
import { afterFailure } from './timing.js';

const LOOK_INTERVAL_MS = 1000;
const MAX_READING_MS = MINUTE_MS;
/** After a round that failed for no feed's fault. */
const REST_MS = MINUTE_MS;

function startRound({ config }: Context): ChildProcess {
  const child = fork(fileURLToPath(new URL('round-process.js', import.meta.url)), {
    env: { ...process.env, MALLOC_ARENA_MAX: '1' },
    execArgv: ['--max-semi-space-size=2', '--max-old-space-size=256'],
    stdio: ['ignore', 'ignore', 'inherit', 'ipc'],
  });
  // If it has died already, its exit says so.
  child.send?.(config, () => {});
  return child;
}

/** Resolves when it has ended: to whether it did so in order, and to the feed that it was reading. */
async function watchRound(child: ChildProcess): Promise<{ isWhole: boolean; sourceId: number }> {
  let sourceId = 0;
  let deadline: NodeJS.Timeout | undefined;
  child.on('message', ({ reading }: Reading) => {
    clearTimeout(deadline);
    sourceId = reading;
    if (reading) deadline = setTimeout(() => child.kill('SIGKILL'), MAX_READING_MS);
  });
  const [code] = await once(child, 'close').finally(() => clearTimeout(deadline));
  return { isWhole: code === 0, sourceId };
}

/** What a round that was cut off had downloaded. */
function removeDownloads({ config: { readerDir } }: Context): void {
  for (const name of readdirSync(readerDir))
    if (name.startsWith('download-')) rmSync(join(readerDir, name), { force: true });
}

/** For one worker alone. */
export function startRefreshing(context: Context): Stop {
  let [child, isStopping, restUntil]: [ChildProcess | undefined, boolean, number] = [undefined, false, 0];
  const stopLooking = repeat(context.log, 'feeds', LOOK_INTERVAL_MS, async () => {
    if (isStopping || Date.now() < restUntil || dueFeedIds(context).length === 0) return;
    removeDownloads(context);
    child = startRound(context);
    const { isWhole, sourceId } = await watchRound(child);
    if (isStopping) return;
    const culprit = isWhole ? undefined : findSource(context.db, sourceId);
    const trouble = { problem: 'Reading it took too long, or too much memory.' };
    if (culprit)
      await writeCache(context, (cache) =>
        storeState(cache, culprit, afterFailure(readState(cache, culprit), trouble)),
      );
    else if (!isWhole) restUntil = Date.now() + REST_MS;
    await reportDeadFeeds(context);
  });
  return () => {
    isStopping = true;
    child?.kill('SIGKILL');
    return stopLooking();
  };
}
