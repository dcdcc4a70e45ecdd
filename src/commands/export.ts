import { existsSync } from 'node:fs';
import { loadConfig } from '../config.js';
import { UserError } from '../errors.js';
import { counted } from '../quantities.js';
import { requireSiteTables } from '../transfer/site-tables.js';
import type { Command } from './command.js';
import { withSite } from './with-site.js';

export const command: Command = {
  help: `Usage: starpunk export DIR

Writes every note as a Markdown file with front matter, with the media, settings, approved mentions and redirects.
Drafts, private notes and the trash are included. DIR has to be new or empty. The server can keep running.

"starpunk import DIR" brings it all back, with the same addresses.`,
  arity: [1, 1],

  async run({ positionals: [folder = ''] }) {
    const { DATABASE_PATH } = loadConfig();
    if (!existsSync(DATABASE_PATH))
      throw new UserError(`There is no site to export at ${DATABASE_PATH}. Check DATA_DIR.`);
    const { exportToFolder } = await import('../transfer/export-folder.js');
    const { notes, media, missing } = await withSite(async (context) => {
      requireSiteTables(context);
      return exportToFolder(context, folder);
    });
    console.log(`Exported ${counted(notes, 'note')} and ${counted(media, 'media file')} to ${folder}.`);
    for (const path of missing) console.error(`${path} is missing from the data folder, and so from the export.`);
    return missing.length > 0 ? 1 : 0;
  },
};
