import pLimit from 'p-limit';
import type { Context } from '../../../base/context.js';
import type { Unlock } from '../../../base/db/file-lock.js';
import { perWorker } from '../../../base/per-worker.js';
import { lock } from '../../media/processing/locks.js';
import type { Bounds } from '../../media/processing/tasks.js';
import { scaleFile } from '../../media/scaled-copy.js';

const turnOf = perWorker(() => ({ line: pLimit(1), unlock: undefined as Unlock | undefined }));

/**
 * One picture at a time goes to the photo process, so an upload waits for one at most. A worker keeps its turn until
 * it has none left: taking turns with the others would start the process anew for each.
 */
export function scaleInTurn(context: Context, path: string, bounds: Bounds): Promise<Buffer> {
  const turn = turnOf(context);
  return turn.line(async () => {
    turn.unlock ??= await lock(context.config, 'reader-scaling');
    try {
      return (await scaleFile(context, path, bounds)).bytes;
    } finally {
      if (turn.line.pendingCount === 0) {
        turn.unlock();
        turn.unlock = undefined;
      }
    }
  });
}
