import { loadConfig } from '../../base/config/config.js';
import { UserError } from '../../base/errors.js';
import { counted } from '../../base/quantities.js';
import { requireSiteTables } from '../../operations/transfer/site-tables.js';
import type { Command } from './command.js';
import { requireSite, withSite } from './with-site.js';

export const command: Command = {
  help: `Usage: starpunk export DIR

Writes every note as a Markdown file with front matter, with the media, settings, approved mentions and redirects,
and whom you follow. Drafts, private notes and the trash are included. DIR has to be new or empty.
The server can keep running.

"starpunk import DIR" brings it all back, with the same addresses.`,
  arity: [1, 1],

  async run({ positionals: [folder = ''] }) {
    if (/\.(zip|tar|tgz|gz)$/i.test(folder)) {
      throw new UserError('An export is a folder, so give it a name like my-site. "starpunk backup" makes an archive.');
    }
    const config = loadConfig();
    requireSite(config);
    const { exportToFolder } = await import('../../operations/transfer/export/folder.js');
    const { notes, media, missing } = await withSite(config, async (context) => {
      requireSiteTables(context);
      return exportToFolder(context, folder);
    });
    console.log(`Exported ${counted(notes, 'note')} and ${counted(media, 'media file')} to ${folder}.`);
    for (const path of missing) console.error(`${path} is missing from the data folder, and so from the export.`);
    return missing.length > 0 ? 1 : 0;
  },
};
