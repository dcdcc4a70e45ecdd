// The process that makes one backup, sends one to the store, or writes one to its standard output as an archive.

import { messageOf } from '../../base/errors.js';
import { giveWayToReaders } from '../../base/priority.js';
import type { Task } from './launch.js';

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
