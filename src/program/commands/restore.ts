import { existsSync, statSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { type Config, loadConfig } from '../../base/config/config.js';
import { messageOf, UserError } from '../../base/errors.js';
import { isReadable, type Listed, madeAt } from '../../operations/backups/folder/catalogue.js';
import { findParts } from '../../operations/backups/folder/contents.js';
import { restore } from '../../operations/backups/restoring/from-file.js';
import { backupsAt, restoreNewest } from '../../operations/backups/restoring/from-folder.js';
import type { Restored } from '../../operations/backups/restoring/replace-site.js';
import { summaryOf, utcMinute } from '../../operations/backups/summary.js';
import type { Command } from './command.js';

const USAGE = 'Usage: starpunk restore FILE | FOLDER | URL [--list] [--partial]';

const isUrl = (text: string): boolean => /^(https?|s3):\/\//i.test(text);

function isFolder(path: string): boolean {
  return existsSync(path) && statSync(path).isDirectory();
}

async function describe(backup: Listed, newestSite: string | undefined): Promise<string> {
  if (!isReadable(backup)) return `unusable: ${backup.flaw}`;
  const remarks = await findParts(backup).then(
    (): string[] => [],
    (error) => [`not whole: ${messageOf(error)}`],
  );
  if (backup.manifest.site !== newestSite) remarks.push('of another site');
  return [utcMinute(madeAt(backup)), summaryOf(backup.manifest), ...remarks].join('  ');
}

async function list(folder: string): Promise<void> {
  if (!isFolder(folder)) throw new UserError(`There is no folder ${folder}. --list takes a folder of backups.`);
  const backups = await backupsAt(folder);
  const site = backups.find(isReadable)?.manifest.site;
  for (const backup of backups) console.log(`${backup.name}  ${await describe(backup, site)}`);
  console.error(`To put one back: starpunk restore ${join(dirname(backups[0]?.path ?? folder), 'NAME')}`);
}

async function restoreFolder(config: Config, folder: string, isPartial: boolean): Promise<Restored> {
  const backups = await backupsAt(folder);
  const { backup, passedOver, ...restored } = await restoreNewest(config, folder, backups, isPartial);
  for (const { name, flaw } of passedOver) console.error(`Passed over the newer ${name}: ${flaw}.`);
  if (passedOver.some(isReadable) && !isPartial) {
    console.error('With --partial, a backup is restored without the media files that it lacks.');
  }
  console.log(`Restored the database and the media from ${backup.path}`);
  console.log(`It was made at ${utcMinute(madeAt(backup))}: ${summaryOf(backup.manifest)}`);
  const other = backups.filter(isReadable).find(({ manifest }) => manifest.site !== backup.manifest.site);
  if (other) console.error(`The folder also holds another site: ${other.name} has ${summaryOf(other.manifest)}.`);
  return restored;
}

async function restoreFile(config: Config, name: string): Promise<Restored> {
  const restored = await restore(config, resolve(name));
  console.log(`Restored the database${restored.kind === 'backup' ? ' and the media' : ''} from ${name}`);
  return restored;
}

async function restoreFrom(config: Config, name: string, isPartial: boolean): Promise<Restored> {
  if (/^[\w-]+(\.[\w-]+)+(:\d+)?\/./.test(name) && !existsSync(name.replace(/\/.*/s, ''))) {
    throw new UserError(`There is no file ${resolve(name)}. If you mean a store, begin its address with https://`);
  }
  if (isUrl(name)) return (await import('./restore-url/run.js')).restoreUrl(config, name, isPartial);
  return isFolder(name) ? restoreFolder(config, resolve(name), isPartial) : restoreFile(config, name);
}

export const command: Command = {
  help: `${USAGE}

FILE is an archive from "starpunk backup" or the admin, or a snapshot from the backups folder, which is the database alone.
FOLDER is BACKUP_DIR or a copy of it, for the newest automatic backup there that is whole, or one backup's folder in it.
URL is the store that backups were sent to, as https://HOST/BUCKET/FOLDER, or that and /NAME for one backup in it.
Its keys are the settings BACKUP_S3_ACCESS_KEY and BACKUP_S3_SECRET_KEY. The recovery key is asked for, or read from
standard input.
Stop the server first. Everything is checked before anything changes, and what it replaces is kept in the backups folder.

  --list     Show the backups in FOLDER, URL or BACKUP_DIR, and change nothing.
  --partial  Take a backup from FOLDER or URL even if some of its media files are missing or damaged.`,
  options: { list: { type: 'boolean' }, partial: { type: 'boolean' } },
  arity: [0, 1],

  async run({ positionals: [name], flags }) {
    if (flags.list) {
      if (name && isUrl(name)) await (await import('./restore-url/run.js')).listStore(loadConfig(), name);
      else await list(name === undefined ? loadConfig().BACKUP_DIR : resolve(name));
      return 0;
    }
    if (name === undefined) throw new UserError(`Too few arguments. ${USAGE}`);
    const { kept, pending, missing, cautions } = await restoreFrom(loadConfig(), name, flags.partial === true);
    if (kept) console.log(`What was there before is kept in ${kept}`);
    if (pending.length > 0) console.log(`Starting this version of StarPunk will apply ${pending.join(', ')}`);
    for (const line of cautions) console.log(line);
    if (missing.length > 0) console.error(`Named in the database, but not in the media folder: ${missing.join(', ')}`);
    return 0;
  },
};
