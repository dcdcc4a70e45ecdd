import { Worker } from 'node:worker_threads';
import { codeOf } from '../errors.js';
import { type GuardedTask, TooComplex } from './task.js';

const THREAD_MS = 3000;

/**
 * One thread at a time for each task, so that strangers' pages cannot hold up the owner's notes. The line needs no
 * bound of its own: strangers reach it only through the job queue's few slots.
 */
const lanes = new Map<string, Promise<unknown>>();

export function queueForThread<Input, Output>(task: GuardedTask<Input, Output>, input: Input): Promise<Output> {
  const result = (lanes.get(task.module) ?? Promise.resolve()).then(() => runInThread(task, input));
  const ignore = (): void => {};
  lanes.set(task.module, result.then(ignore, ignore));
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
