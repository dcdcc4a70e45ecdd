// The process in which an uploaded archive is imported, so that the worker which took it goes on serving readers.
import type { Config } from '../../config.js';
import { openContext } from '../../context.js';
import { UserError } from '../../errors.js';
import { commandLog } from '../../log.js';
import { type ImportOptions, importPath, type Progress } from '../import.js';
import type { Ending } from './store.js';

export interface Task {
  config: Config;
  path: string;
  options: ImportOptions;
}

export type Message = { progress: Progress } | Ending;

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
    const context = await openContext(config, log);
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
