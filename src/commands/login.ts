import { createSignInLink } from '../sessions/links.js';
import type { Command } from './command.js';
import { withSite } from './with-site.js';

export const command: Command = {
  help: `Usage: starpunk login

Prints a link that signs you in. It works once, within 10 minutes.
Run it with the same settings as the server, so that it finds the same database and address.`,

  async run() {
    console.log(await withSite(createSignInLink));
    return 0;
  },
};
