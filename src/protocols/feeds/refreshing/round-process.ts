// The process that refreshes feeds. It ends when none is due, so their parsing neither holds up readers nor leaves
// memory in a worker.
import type { Config } from '../../../base/config/config.js';
import { contextOn } from '../../../base/context.js';
import { commandLog } from '../../../base/log.js';
import { keepMemoryLow } from '../../../base/memory.js';
import { giveWayToReaders } from '../../../base/priority.js';

export interface Reading {
  /** The id of the source whose feed is being read, or 0. */
  reading: number;
}

async function run(config: Config): Promise<void> {
  keepMemoryLow();
  const { refreshDueFeeds } = await import('./round.js');
  const context = contextOn(config, commandLog(config));
  try {
    await refreshDueFeeds(context, (source) => process.send?.({ reading: source?.id ?? 0 } satisfies Reading));
  } catch (error) {
    context.log.error({ err: error }, 'Feeds could not be refreshed');
    process.exitCode = 1;
  }
  process.exit();
}

giveWayToReaders();
process.on('disconnect', () => process.exit());
process.on('error', () => process.exit());
process.once('message', run);
