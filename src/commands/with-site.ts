import { loadConfig } from '../config.js';
import { type Context, openContext } from '../context.js';
import { commandLog } from '../log.js';

/** Opens the site for a command, beside a running server or without one. */
export async function withSite<T>(work: (context: Context) => Promise<T>): Promise<T> {
  const config = loadConfig();
  const context = await openContext(config, commandLog(config));
  try {
    return await work(context);
  } finally {
    context.db.close();
  }
}
