import { loadConfig } from '../../base/config/config.js';
import { disconnectAccount, targetNamed } from '../../protocols/syndication/connections.js';
import type { Command } from './command.js';
import { requireSite, withSite } from './with-site.js';

export const command: Command = {
  help: `Usage: starpunk disconnect NAME

Forgets an account and its secrets. NAME is its handle or address, as "starpunk connect" lists them.
Its copies stay where they are, and so do the responses that have come.`,
  arity: [1, 1],

  async run({ positionals: [typed = ''] }) {
    const config = loadConfig();
    requireSite(config);
    await withSite(config, async ({ db }) => {
      const { uid, name } = targetNamed(db, typed);
      await disconnectAccount(db, uid);
      console.log(`Disconnected ${name}. Revoke its token or app password on the service too.`);
    });
    return 0;
  },
};
