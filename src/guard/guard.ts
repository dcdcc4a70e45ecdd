import { createContext, Script } from 'node:vm';
import { Worker } from 'node:worker_threads';
import { codeOf, Unavailable } from '../errors.js';

/** Nearly all input is done in well under this, on the spot. */
const INLINE_MS = 50;
export const THREAD_MS = 3000;
export const MAX_WAITING = 8;

/** The input takes too long, or too much stack or memory. */
export class TooComplex extends Error {}

export interface GuardedTask<Input, Output> {
  /** The `import.meta.url` of the module that exports `run` under its own name. */
  module: string;
  /** Pure and synchronous, because it may be cut off and run again. Input and output must be cloneable. */
  run: (input: Input) => Output;
}

// `vm` is here for its timeout alone: nothing else can interrupt synchronous code.
const slot: { work?: () => unknown } = createContext({});
const callWork = new Script('work()');

/** One thread at a time for each task, so that strangers' pages cannot hold up the owner's notes. */
const lanes = new Map<string, { waiting: number; last: Promise<unknown> }>();

/** Runs a parser so that no input stalls or crashes the worker: what is slow moves to a thread with a deadline. */
export async function runGuarded<Input, Output>(task: GuardedTask<Input, Output>, input: Input): Promise<Output> {
  slot.work = () => task.run(input);
  try {
    return callWork.runInContext(slot, { timeout: INLINE_MS });
  } catch (error) {
    if (error instanceof RangeError) throw new TooComplex();
    // The timeout's error comes from the other context, so it is no `instanceof Error`.
    if (Reflect.get(Object(error), 'code') !== 'ERR_SCRIPT_EXECUTION_TIMEOUT') throw error;
  } finally {
    slot.work = undefined;
  }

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
