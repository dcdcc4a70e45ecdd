import cluster from 'node:cluster';
import { createRequire } from 'node:module';
import { loadConfig } from '../../base/config/config.js';
import { SETTINGS, type Setting } from '../../base/config/table.js';
import type { Command } from './command.js';

const settings = Object.entries<Setting<unknown>>(SETTINGS).map(
  ([name, { help, fallback, derived }]) => `  ${name} (default: ${fallback ?? derived ?? 'unset'})\n      ${help}`,
);

export const command: Command = {
  help: `Usage: starpunk [serve]

Migrates the database, then serves the site. While nobody has ever signed in, it prints a sign-in link.

Settings come from the environment, or from .env in the working directory. None is required.

${settings.join('\n')}`,

  async run() {
    const config = loadConfig();
    // The primary loads neither Fastify nor SQLite.
    if (cluster.isPrimary && config.WORKERS > 1) return (await import('../cluster/primary.js')).runPrimary(config);
    // The build joins that module and all that it imports. `require` reads them in one go.
    const worker: typeof import('../cluster/worker.js') = createRequire(import.meta.url)('../../worker/worker.js');
    return worker.runWorker(config);
  },
};
