import { loadConfig } from '../config.js';
import { type Context, openContext } from '../context.js';
import { createLog } from '../log.js';

/** Opens the site for a command, beside a running server or without one. Only trouble is logged. */
export async function withSite<T>(work: (context: Context) => Promise<T>): Promise<T> {
  const config = loadConfig();
  const log = createLog(config.LOG_LEVEL === 'info' ? 'warn' : config.LOG_LEVEL, 'stderr');
  const context = await openContext(config, log);
  try {
    return await work(context);
  } finally {
    context.db.close();
  }
}
