import { loadConfig } from '../../base/config/config.js';
import { createSignInLink } from '../../core/sessions/links.js';
import type { Command } from './command.js';
import { isSiteMislaid, requireSite, withSite } from './with-site.js';

export const command: Command = {
  help: `Usage: starpunk login

Prints a link that signs you in. It works once, within 10 minutes.
Run it with the same settings as the server, so that it finds the same database and address.`,

  async run() {
    const config = loadConfig();
    if (isSiteMislaid(config)) requireSite(config);
    console.log(await withSite(config, createSignInLink));
    return 0;
  },
};
