import { Worker } from 'node:worker_threads';
import { codeOf } from '../errors.js';
import { type GuardedTask, TooComplex } from './task.js';

/** Processor time, so that a busy machine does not refuse what an idle one accepts. */
const THREAD_MS = 3000;

function processorMs(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000;
}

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
  let watch: NodeJS.Timeout | undefined;
  return new Promise<Output>((resolve, reject) => {
    thread.on('message', (message: 'started' | { output: Output }) => {
      if (message !== 'started') return resolve(message.output);
      // The process's time includes that of its other threads, so the clock has to agree.
      const [start, used] = [performance.now(), processorMs()];
      watch = setInterval(() => {
        if (Math.min(performance.now() - start, processorMs() - used) > THREAD_MS) reject(new TooComplex());
      }, 100);
    });
    thread.on('error', (error) =>
      reject(error instanceof RangeError || codeOf(error) === 'ERR_WORKER_OUT_OF_MEMORY' ? new TooComplex() : error),
    );
  }).finally(() => {
    clearInterval(watch);
    return thread.terminate();
  });
}
