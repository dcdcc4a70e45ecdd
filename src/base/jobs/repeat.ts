import type { Log } from '../log.js';

/** Ends background work, and resolves when what was under way has finished. */
export type Stop = () => Promise<void>;

/** Runs `task` now, and again `intervalMs` after each run. A failure is logged and does not end the schedule. */
export function repeat(log: Log, name: string, intervalMs: number, task: () => unknown): Stop {
  let stopped = false;
  let failure: string | undefined;
  let timer: NodeJS.Timeout | undefined;
  let running: Promise<void>;

  async function run(): Promise<void> {
    try {
      await task();
      failure = undefined;
    } catch (error) {
      // A lasting fault is logged once, not every second.
      if (failure !== String(error))
        log.error({ err: error, task: name }, 'A background task failed and will be tried again');
      failure = String(error);
    }
    if (stopped) return;
    timer = setTimeout(() => {
      running = run();
    }, intervalMs).unref();
  }

  running = run();
  return () => {
    stopped = true;
    clearTimeout(timer);
    return running;
  };
}
