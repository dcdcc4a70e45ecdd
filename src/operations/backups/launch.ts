import { type ChildProcess, fork } from 'node:child_process';
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';
import type { Settings } from '../../base/config/config.js';
import type { Context } from '../../base/context.js';
import type { Destination } from './store/destination.js';
import type { Progress } from './store/progress.js';
import { underWay } from './under-way.js';

export type Task =
  | { task: 'back up'; config: Settings; isForced: boolean; isRetry: boolean }
  | { task: 'upload'; config: Settings; destination: Destination; installation: string }
  | { task: 'archive'; path: string };

type Failed = { result: 'failed'; failure: string };

/**
 * The work is done in a process that then ends, so it neither holds up a worker nor leaves memory in one.
 * The task goes as a message, because anyone on the machine can read a process's arguments.
 */
export function launch(task: Task): ChildProcess {
  const child = fork(fileURLToPath(new URL('backup-process.js', import.meta.url)), {
    execArgv: ['--max-semi-space-size=2'],
    stdio: ['ignore', task.task === 'archive' ? 'pipe' : 'ignore', 'inherit', 'ipc'],
  });
  // If it has died already, its exit says so.
  child.send?.(task, () => {});
  return child;
}

/** Resolves to the task's outcome, or to nothing if it was stopped: with the server, or by `onProgress`. */
export async function runTask<Outcome extends { result: string }>(
  context: Context,
  task: Task,
  onProgress?: (progress: Progress, stop: () => void) => void,
): Promise<Outcome | Failed | undefined> {
  const child = launch(task);
  const closed = once(child, 'close');
  const stop = async (): Promise<void> => {
    child.kill('SIGKILL');
    await closed;
  };
  let outcome: Outcome | undefined;
  child.on('message', (message: Outcome | Progress) => {
    if ('result' in message) outcome = message;
    else if (!child.killed) onProgress?.(message, stop);
  });
  underWay(context).add(stop);
  const [code, signal] = await closed.finally(() => underWay(context).delete(stop));
  // A terminal's Ctrl-C, and some supervisors, signal every process of the server.
  if (outcome || child.killed || signal === 'SIGINT' || signal === 'SIGTERM') return outcome;
  const failure = `Its process ended with ${signal ?? `exit code ${code}`}. The server may be short of memory.`;
  return { result: 'failed', failure };
}
