import { createContext, Script } from 'node:vm';

/** Nearly all input is done in well under this. */
const CUT_OFF_MS = 50;
/** A timeout costs a watchdog thread, so work that arrives together shares one for this long. */
const SHARED_MS = 10;

export type Outcome<T> = { value: T } | { error: unknown } | 'cut off';

// `vm` is here for its timeout alone: nothing else can interrupt synchronous code.
const slot: { work?: () => void } = createContext({});
const callWork = new Script('work()');
const queue: { work: () => unknown; settle: (outcome: Outcome<unknown>) => void }[] = [];

/** Runs `work` on this thread, soon, and cuts it off if it takes long. */
export function runInline<T>(work: () => T): Promise<Outcome<T>> {
  return new Promise((resolve) => {
    if (queue.push({ work, settle: (outcome) => resolve(outcome as Outcome<T>) }) === 1) setImmediate(runSlice);
  });
}

function runSlice(): void {
  const outcomes: Outcome<unknown>[] = [];
  const end = performance.now() + SHARED_MS;
  slot.work = () => {
    for (const { work } of queue) {
      try {
        outcomes.push({ value: work() });
      } catch (error) {
        outcomes.push({ error });
      }
      if (performance.now() > end) return;
    }
  };
  try {
    callWork.runInContext(slot, { timeout: CUT_OFF_MS });
  } catch {
    // Only the timeout gets past the catch above.
    outcomes.push('cut off');
  }
  slot.work = undefined;
  for (const outcome of outcomes) queue.shift()?.settle(outcome);
  if (queue.length > 0) setImmediate(runSlice);
}
