import { queueForThread } from './in-thread.js';
import { runInline } from './inline.js';
import { type GuardedTask, TooComplex } from './task.js';

export { TooComplex };

/** Runs a parser so that no input stalls or crashes the worker: what is slow moves to a thread with a deadline. */
export async function runGuarded<Input, Output>(task: GuardedTask<Input, Output>, input: Input): Promise<Output> {
  const outcome = await runInline(() => task.run(input));
  if (outcome === 'cut off') return queueForThread(task, input);
  if ('value' in outcome) return outcome.value;
  throw outcome.error instanceof RangeError ? new TooComplex() : outcome.error;
}
