import { loadConfig } from '../../base/config/config.js';
import { asRefusal } from '../../base/errors.js';
import { everyNote } from '../../core/notes/listing/owner-lists.js';
import { permalinkUrl } from '../../core/notes/permalinks.js';
import { rebuildNote } from '../../core/notes/writing/rebuild.js';
import type { Command } from './command.js';
import { requireSite, withSite } from './with-site.js';

export const command: Command = {
  help: `Usage: starpunk rebuild

Renders every note again from its source, as this version would if the note were new. Addresses, dates and
versions stay as they are, and no Webmention is sent. It is safe while the server runs.`,

  async run() {
    const config = loadConfig();
    requireSite(config);
    return withSite(config, async (context) => {
      const counts = { notes: 0, changed: 0, failed: 0 };
      for (const note of everyNote(context.db)) {
        counts.notes++;
        try {
          if (await rebuildNote(context, note)) counts.changed++;
        } catch (error) {
          const { message } = asRefusal(error);
          counts.failed++;
          console.error(`${permalinkUrl(context.urls, note)} stays as it was: ${message}`);
        }
      }
      console.log(`Notes: ${counts.notes}. Changed: ${counts.changed}.`);
      return counts.failed > 0 ? 1 : 0;
    });
  },
};
