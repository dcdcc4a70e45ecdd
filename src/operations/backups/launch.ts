import { type ChildProcess, fork } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import type { Config } from '../../base/config/config.js';

export type Task = { task: 'back up'; config: Config; isForced: boolean } | { task: 'archive'; path: string };

/** The work is done in a process that then ends, so it neither holds up a worker nor leaves memory in one. */
export function launch(task: Task): ChildProcess {
  const child = fork(fileURLToPath(new URL('backup-process.js', import.meta.url)), {
    execArgv: ['--max-semi-space-size=2'],
    stdio: ['ignore', task.task === 'archive' ? 'pipe' : 'ignore', 'inherit', 'ipc'],
  });
  // If it has died already, its exit says so.
  child.send?.(task, () => {});
  return child;
}
