import { createContext, Script } from 'node:vm';
import { Worker } from 'node:worker_threads';
import { codeOf, InvalidInput, Unavailable } from '../errors.js';
import { type Content, renderContent } from './content.js';
import type { Value } from './properties.js';

/** Nearly every note renders in well under this, on the spot. */
const INLINE_MS = 50;
const THREAD_MS = 3000;
const MAX_WAITING = 8;

// `vm` is here for its timeout alone: nothing else can interrupt synchronous code.
const slot: { work?: () => Content } = createContext({});
const callWork = new Script('work()');

let waiting = 0;
let lastThread: Promise<unknown> = Promise.resolve();

function tooComplex(): InvalidInput {
  return new InvalidInput(
    'content',
    '"content" is too complex to render. Look for very deep nesting, or long runs of *, _, [ or > characters.',
  );
}

/** Renders content so that no input stalls or crashes the worker: what is slow moves to a thread with a deadline. */
export async function renderContentSafely(values: Value[]): Promise<Content> {
  slot.work = () => renderContent(values);
  try {
    return callWork.runInContext(slot, { timeout: INLINE_MS });
  } catch (error) {
    if (error instanceof RangeError) throw tooComplex();
    // The timeout's error comes from the other context, so it is no `instanceof Error`.
    if (Reflect.get(Object(error), 'code') !== 'ERR_SCRIPT_EXECUTION_TIMEOUT') throw error;
  } finally {
    slot.work = undefined;
  }
  if (waiting >= MAX_WAITING) throw new Unavailable('Too many long notes are being rendered. Try again shortly.');
  waiting++;
  const result = lastThread.then(() => renderInThread(values)).finally(() => waiting--);
  lastThread = result.catch(() => {});
  return result;
}

function renderInThread(values: Value[]): Promise<Content> {
  const thread = new Worker(new URL('./guard-thread.js', import.meta.url), {
    workerData: values,
    // The main thread's stack size, so that both refuse the same nesting.
    resourceLimits: { maxOldGenerationSizeMb: 512, stackSizeMb: 1.2 },
  });
  let deadline: NodeJS.Timeout | undefined;
  return new Promise<Content>((resolve, reject) => {
    thread.on('message', (message: 'started' | Content) => {
      if (message === 'started') deadline = setTimeout(() => reject(tooComplex()), THREAD_MS);
      else resolve(message);
    });
    thread.on('error', (error) =>
      reject(error instanceof RangeError || codeOf(error) === 'ERR_WORKER_OUT_OF_MEMORY' ? tooComplex() : error),
    );
  }).finally(() => {
    clearTimeout(deadline);
    return thread.terminate();
  });
}
