import { existsSync, mkdirSync, realpathSync } from 'node:fs';
import { dirname, join, sep } from 'node:path';
import type { Config } from '../../../base/config/config.js';
import { flush } from '../../../base/db/disk.js';
import { isDamage } from '../../../base/db/migrate/failure.js';
import { PRIVATE_FOLDER } from '../../../base/db/migrate/permissions.js';
import { codeOf, isDiskFull, messageOf, UserError } from '../../../base/errors.js';
import { fingerprintOf, inspect, siteOf } from '../fingerprint.js';
import { isReadable, listBackups, madeAt, NAMES, nameAfter, type Readable } from '../folder/catalogue.js';
import { findParts, unlessDamaged } from '../folder/contents.js';
import { takeLock } from '../folder/lock.js';
import { dropOldBackups, dropUnusedMedia, removeUnfinished } from '../folder/prune.js';
import { ageOf } from '../state.js';
import { NoRoom } from './room.js';
import { countNotes, type Written, writeBackup } from './write.js';

/** For another site that shares the folder, or a backup that has outlived its worker. */
const FOLDER_WAIT_MS = 600_000;

export type Outcome =
  | { result: 'made'; newestAt: number; name: string; written: Written }
  | { result: 'recent' | 'unchanged'; newestAt?: number }
  | { result: 'failed'; failure: string };

/** Only the last part of the path is made: where more is missing, a disk is probably not mounted. */
function prepareFolder({ BACKUP_DIR: folder, mediaDir, backupsDir }: Config): void {
  const parent = dirname(folder);
  if (parent !== backupsDir && !existsSync(parent)) {
    throw new UserError(`The folder ${parent} does not exist. Mount its disk or create it, or correct BACKUP_DIR.`);
  }
  const real = (path: string): string => (existsSync(path) ? realpathSync(path) : path) + sep;
  if ([folder, parent].some((path) => real(path).startsWith(real(mediaDir)))) {
    throw new UserError(`${folder} is among the site's media, which are public. Set BACKUP_DIR to another folder.`);
  }
  if (!mkdirSync(folder, PRIVATE_FOLDER)) return;
  for (const path of [parent, dirname(parent)]) flush(path);
}

async function reasonToSkip(config: Config, last: Readable): Promise<'recent' | 'unchanged' | undefined> {
  if (!(await findParts(last).catch(unlessDamaged))) return undefined;
  if (ageOf(madeAt(last)) < config.BACKUP_INTERVAL * 1000) return 'recent';
  return inspect(config.DATABASE_PATH, fingerprintOf) === last.manifest.fingerprint ? 'unchanged' : undefined;
}

async function backUpIfNeeded(config: Config, isForced: boolean): Promise<Outcome> {
  const { BACKUP_DIR: folder, BACKUP_KEEP: keep, DATABASE_PATH: database } = config;
  const site = inspect(database, siteOf);
  await removeUnfinished(folder);
  // Finishes what a kill cut off, and makes room where BACKUP_KEEP was lowered.
  await dropOldBackups(folder, site, keep);
  const backups = await listBackups(folder);
  const last = backups.filter(isReadable).find(({ manifest }) => manifest.site === site);

  if (!isForced) {
    const result = last && (await reasonToSkip(config, last));
    if (result) return { result, newestAt: madeAt(last) };
    // An empty site beside the backups of another has probably lost its database. It must not become the newest.
    if (!last && backups.length > 0 && inspect(database, countNotes) === 0) return { result: 'unchanged' };
  }
  const name = nameAfter(backups[0]?.name, Date.now());
  const written = await writeBackup(config, name, last);
  await dropOldBackups(folder, site, keep);
  return { result: 'made', newestAt: Date.parse(written.manifest.created_at), name, written };
}

async function backUpAndTidy(config: Config, isForced: boolean): Promise<Outcome> {
  const tidy = async (): Promise<void> => {
    await removeUnfinished(config.BACKUP_DIR);
    await dropUnusedMedia(config.BACKUP_DIR);
  };
  const outcome = await backUpIfNeeded(config, isForced).catch(async (error) => {
    // The first error is the one to report.
    await tidy().catch(() => {});
    throw error;
  });
  await tidy();
  return outcome;
}

function adviceFor(error: unknown): string {
  if (error instanceof NoRoom || isDiskFull(error) || codeOf(error) === 'SQLITE_FULL') {
    return 'Make room, lower BACKUP_KEEP, or set BACKUP_DIR to a folder on a larger disk.';
  }
  if (isDamage(error) || messageOf(error).includes('database is damaged')) return 'Run "starpunk doctor".';
  return `Check that BACKUP_DIR is a folder that uid ${process.getuid?.()} can write to.`;
}

/** Makes a backup if one is due or `isForced`, then drops the oldest. It blocks, so it is not for a worker. */
export async function runBackup(config: Config, isForced: boolean): Promise<Outcome> {
  try {
    prepareFolder(config);
    const lock = takeLock(join(config.BACKUP_DIR, NAMES.lock), FOLDER_WAIT_MS);
    if (!lock) throw new UserError(`Another site keeps ${config.BACKUP_DIR} busy. Give each its own BACKUP_DIR.`);
    return await backUpAndTidy(config, isForced).finally(() => lock.close());
  } catch (error) {
    if (error instanceof UserError) return { result: 'failed', failure: error.message };
    const cause = messageOf(error).replace(/\s+/g, ' ');
    return { result: 'failed', failure: `Cannot back up to ${config.BACKUP_DIR}: ${cause}. ${adviceFor(error)}` };
  }
}
