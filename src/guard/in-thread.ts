import { Worker } from 'node:worker_threads';
import { codeOf, Unavailable } from '../errors.js';
import { type GuardedTask, TooComplex } from './task.js';

const THREAD_MS = 3000;
export const MAX_WAITING = 8;

/** One thread at a time for each task, so that strangers' pages cannot hold up the owner's notes. */
const lanes = new Map<string, { waiting: number; last: Promise<unknown> }>();

export async function queueForThread<Input, Output>(task: GuardedTask<Input, Output>, input: Input): Promise<Output> {
  const lane = lanes.get(task.module) ?? { waiting: 0, last: Promise.resolve() };
  lanes.set(task.module, lane);
  if (lane.waiting >= MAX_WAITING) throw new Unavailable('Too many long texts are being read. Try again shortly.');
  lane.waiting++;
  const result = lane.last.then(() => runInThread(task, input)).finally(() => lane.waiting--);
  lane.last = result.then(
    () => {},
    () => {},
  );
  return result;
}

function runInThread<Input, Output>({ module, run }: GuardedTask<Input, Output>, input: Input): Promise<Output> {
  const thread = new Worker(new URL('./thread.js', import.meta.url), {
    workerData: { module, name: run.name, input },
    // About the main thread's stack, so that both refuse the same nesting.
    resourceLimits: { maxOldGenerationSizeMb: 512, stackSizeMb: 1.2 },
  });
  let deadline: NodeJS.Timeout | undefined;
  return new Promise<Output>((resolve, reject) => {
    thread.on('message', (message: 'started' | { output: Output }) => {
      if (message === 'started') deadline = setTimeout(() => reject(new TooComplex()), THREAD_MS);
      else resolve(message.output);
    });
    thread.on('error', (error) =>
      reject(error instanceof RangeError || codeOf(error) === 'ERR_WORKER_OUT_OF_MEMORY' ? new TooComplex() : error),
    );
  }).finally(() => {
    clearTimeout(deadline);
    return thread.terminate();
  });
}
