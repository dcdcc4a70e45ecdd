// The process in which an uploaded archive is imported, so that the worker which took it goes on serving readers.

import { UserError } from '../base/errors.js';
import { commandLog } from '../base/log.js';
import type { Task } from '../operations/transfer/background/runner.js';
import type { Ending } from '../operations/transfer/background/store.js';
import { importPath, type Progress } from '../operations/transfer/pipeline/import.js';
import { openSite } from './open-site.js';

const PROGRESS_MS = 250;

async function run({ config, path, options }: Task): Promise<Ending> {
  const log = commandLog(config);
  let sentAt = 0;
  const onProgress = (progress: Progress): void => {
    if (Date.now() - sentAt < PROGRESS_MS) return;
    sentAt = Date.now();
    process.send?.({ progress });
  };
  try {
    const context = await openSite(config, log);
    return { summary: await importPath(context, path, { ...options, onProgress }).finally(() => context.db.close()) };
  } catch (error) {
    if (error instanceof UserError) return { error: error.message };
    log.error({ err: error }, 'An import failed');
    return { error: 'Something went wrong on the server. The log has the cause.' };
  }
}

// It ends with its worker. What has come in by then stays, and the import can be continued.
process.on('disconnect', () => process.exit());
process.on('error', () => process.exit());
process.once('message', async (task: Task) => process.send?.(await run(task), () => process.exit()));
