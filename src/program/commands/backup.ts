import { resolve } from 'node:path';
import { loadConfig } from '../../base/config/config.js';
import { counted } from '../../base/quantities.js';
import { damageInWords } from '../../operations/backups/damaged-media/damage.js';
import { backUp } from '../../operations/backups/making/archive.js';
import type { Command } from './command.js';

export const command: Command = {
  help: `Usage: starpunk backup FILE [--force]

Saves the database and all media in FILE, a gzipped tar archive. The server may be running.
The archive holds private notes and drafts, so keep it private.

  --force  Replace FILE if it exists. The old one stays until the new one is complete.`,
  options: { force: { type: 'boolean' } },
  arity: [1, 1],

  async run({ positionals: [name = ''], flags }) {
    const file = resolve(name);
    const { mediaFiles, missing, damaged, kept } = await backUp(loadConfig(), file, { replace: flags.force === true });
    console.log(`Saved the database and ${counted(mediaFiles, 'media file')} in ${file}`);
    if (missing.length > 0)
      console.error(`Missing from the media folder, and so from the backup: ${missing.join(', ')}`);
    const mended = damaged.filter(({ goodCopy }) => goodCopy);
    const unmended = damaged.filter(({ name, goodCopy }) => !goodCopy && !missing.includes(name));
    if (mended.length > 0) console.error(`Damaged on the site, so taken from its backups: ${damageInWords(mended)}`);
    if (unmended.length > 0) console.error(`Damaged on the site, and so in the backup: ${damageInWords(unmended)}`);
    if (kept) console.error(`The archive from before the damage is kept as ${kept}`);
    return 0;
  },
};
