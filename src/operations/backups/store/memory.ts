import { setFlagsFromString } from 'node:v8';

/**
 * For a process that moves a whole library. Left alone, V8 answers the streams' garbage with an ever larger heap, and
 * takes tens of megabytes more to optimise undici's parser, which has little to do here.
 */
export function keepMemoryLow(): void {
  for (const flag of ['--semi-space-growth-factor=1', '--heap-growing-percent=25', '--liftoff-only']) {
    setFlagsFromString(flag);
  }
}
