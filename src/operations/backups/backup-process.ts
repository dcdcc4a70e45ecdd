// The process that makes one backup, sends one to the store, or writes one to its standard output as an archive.

import { readdirSync } from 'node:fs';
import { constants, setPriority } from 'node:os';
import { messageOf } from '../../base/errors.js';
import type { Task } from './launch.js';

/** On Linux each thread has a priority of its own. Those that start later inherit it. */
function giveWayToReaders(): void {
  try {
    const threads = process.platform === 'linux' ? readdirSync('/proc/self/task').map(Number) : [0];
    for (const id of threads) setPriority(id, constants.priority.PRIORITY_BELOW_NORMAL);
  } catch {
    // It is lower already, or may not be changed here.
  }
}

async function run(task: Task): Promise<object> {
  if (task.task === 'back up') {
    return (await import('./making/run.js')).runBackup(task.config, task.isForced, task.isRetry);
  }
  if (task.task === 'upload') {
    return (await import('./store/run.js')).runUpload(task, (progress) => process.send?.(progress));
  }
  const { writeAsArchive } = await import('./folder/as-archive.js');
  return writeAsArchive(task.path, process.stdout).then(
    () => ({}),
    (error) => ({ failure: messageOf(error) }),
  );
}

giveWayToReaders();
// It ends with its worker. The next backup clears up after it.
process.on('disconnect', () => process.exit());
process.on('error', () => process.exit());
process.once('message', async (task: Task) => process.send?.(await run(task), () => process.exit()));
