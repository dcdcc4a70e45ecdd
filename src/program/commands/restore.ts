import { resolve } from 'node:path';
import { loadConfig } from '../../base/config/config.js';
import { restore } from '../../base/db/backup/restore.js';
import type { Command } from './command.js';

export const command: Command = {
  help: `Usage: starpunk restore FILE

Puts back an archive from "starpunk backup", or a snapshot from the backups folder, which is the database alone.
Stop the server first. FILE is checked before anything changes, and what it replaces is kept in the backups folder.`,
  arity: [1, 1],

  async run({ positionals: [name = ''] }) {
    const { kind, kept, pending, missing } = await restore(loadConfig(), resolve(name));
    console.log(`Restored the database${kind === 'backup' ? ' and the media' : ''} from ${name}`);
    if (kept) console.log(`What was there before is kept in ${kept}`);
    if (pending.length > 0) console.log(`Starting this version of StarPunk will apply ${pending.join(', ')}`);
    if (missing.length > 0) console.error(`Named in the database, but not in the media folder: ${missing.join(', ')}`);
    return 0;
  },
};
