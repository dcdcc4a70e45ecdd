import { getHeapStatistics, setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';

/**
 * For a process of background work. Left alone, V8 answers the garbage of streams with an ever larger heap, and
 * takes tens of megabytes more to optimise undici's parser, which has little to do here.
 */
export function keepMemoryLow(): void {
  for (const flag of ['--semi-space-growth-factor=1', '--heap-growing-percent=25', '--liftoff-only']) {
    setFlagsFromString(flag);
  }
}

let collect: ((options?: { type: 'minor' }) => void) | undefined;

export function collectGarbage(kind: 'young' | 'all'): void {
  if (!collect) {
    setFlagsFromString('--expose-gc');
    collect = runInNewContext('gc');
  }
  if (kind === 'young') collect?.({ type: 'minor' });
  else collect?.();
}

/** A heap that has grown by less is not worth the pause. */
const GROWTH_BYTES = 6 * 2 ** 20;
/** The share of its time that an idle worker is at work. */
const IDLE = 0.02;

/** V8 shrinks a heap only in a full collection, for which a burst of readers gives it no reason. Call it now and then. */
export function heapShrinker(): () => void {
  let [usage, atRest] = [performance.eventLoopUtilization(), getHeapStatistics().total_physical_size];
  return () => {
    const { utilization } = performance.eventLoopUtilization(usage);
    const { total_physical_size: size } = getHeapStatistics();
    atRest = Math.min(atRest, size);
    if (utilization < IDLE && size > atRest + GROWTH_BYTES) {
      collectGarbage('all');
      atRest = getHeapStatistics().total_physical_size;
    }
    usage = performance.eventLoopUtilization();
  };
}
