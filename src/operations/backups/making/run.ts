import { join } from 'node:path';
import type { Config } from '../../../base/config/config.js';
import { makeFolder } from '../../../base/db/migrate/permissions.js';
import { codeOf, isDiskFull, messageOf } from '../../../base/errors.js';
import { listBackups, madeAt, NAMES, nameAfter, newestOf, type Readable } from '../folder/catalogue.js';
import { findParts, unlessDamaged } from '../folder/contents.js';
import { waitForLock } from '../folder/lock.js';
import { dropOldBackups, dropUnusedMedia, removeUnfinished } from '../folder/prune.js';
import { folderProblem } from '../location.js';
import { fingerprintOf, inspect, siteOf } from '../site/fingerprint.js';
import { ageOf } from '../state.js';
import { NoRoom } from './room.js';
import { countNotes, type Written, writeBackup } from './write.js';

/** For another site that shares the folder, or a backup that has outlived its worker. */
const FOLDER_WAIT_MS = 600_000;

type Success =
  | { result: 'made'; newestAt?: number; name: string; written: Written }
  | { result: 'recent' | 'unchanged'; newestAt?: number };

/** `untidy` is why old backups or media could not be removed. */
export type Outcome = (Success | { result: 'failed'; failure: string }) & { untidy?: string };

/** A new site's first backup is empty. Its first notes must not wait a day for the next. */
function restsSince({ notes, created_at }: Readable['manifest']): number | undefined {
  return notes > 0 ? Date.parse(created_at) : undefined;
}

async function reasonToSkip(config: Config, last: Readable): Promise<'recent' | 'unchanged' | undefined> {
  if (!(await findParts(last).catch(unlessDamaged))) return undefined;
  const hasFirstNotes = last.manifest.notes === 0 && inspect(config.DATABASE_PATH, countNotes) > 0;
  if (ageOf(madeAt(last)) < config.BACKUP_INTERVAL * 1000 && !hasFirstNotes) return 'recent';
  return inspect(config.DATABASE_PATH, fingerprintOf) === last.manifest.fingerprint ? 'unchanged' : undefined;
}

async function backUpIfNeeded(config: Config, site: string, isForced: boolean): Promise<Success> {
  const backups = await listBackups(config.BACKUP_DIR);
  const last = newestOf(backups, site);
  if (!isForced) {
    const result = last && (await reasonToSkip(config, last));
    if (result) return { result, newestAt: restsSince(last.manifest) };
    // An empty site beside the backups of another has probably lost its database. It must not become the newest.
    if (!last && backups.length > 0 && inspect(config.DATABASE_PATH, countNotes) === 0) return { result: 'unchanged' };
  }
  const name = nameAfter(backups[0]?.name, Date.now());
  const written = await writeBackup(config, name, last);
  return { result: 'made', newestAt: restsSince(written.manifest), name, written };
}

async function backUpAndPrune(config: Config, isForced: boolean): Promise<Outcome> {
  const { BACKUP_DIR: folder, BACKUP_KEEP: keep } = config;
  const site = inspect(config.DATABASE_PATH, siteOf);
  await removeUnfinished(folder);
  // Makes room where BACKUP_KEEP was lowered. Otherwise unused media stay: a backup that was cut off goes on with them.
  if (await dropOldBackups(folder, site, keep).catch(() => false)) await dropUnusedMedia(folder).catch(() => {});
  const outcome = await backUpIfNeeded(config, site, isForced).catch((error) => failed(config, error));
  try {
    await removeUnfinished(folder);
    await dropOldBackups(folder, site, keep);
    await dropUnusedMedia(folder);
    return outcome;
  } catch (error) {
    // That is no failure of the backup: trying again would only push out older ones.
    return { ...outcome, untidy: messageOf(error) };
  }
}

function adviceFor(error: unknown): string {
  if (error instanceof NoRoom || isDiskFull(error) || codeOf(error) === 'SQLITE_FULL') {
    return 'Make room, lower BACKUP_KEEP, or set BACKUP_DIR to a folder on a larger disk.';
  }
  return 'Check that disk, and the site with "starpunk doctor".';
}

function failed({ BACKUP_DIR }: Config, error: unknown): Outcome {
  const cause = messageOf(error).replace(/\s+/g, ' ').replace(/\.$/, '');
  return { result: 'failed', failure: `Cannot back up to ${BACKUP_DIR}: ${cause}. ${adviceFor(error)}` };
}

/** Makes a backup if one is due or `isForced`, then drops the oldest. It blocks, so it is not for a worker. */
export async function runBackup(config: Config, isForced: boolean): Promise<Outcome> {
  try {
    const failure = await folderProblem(config);
    if (failure) return { result: 'failed', failure };
    makeFolder(config.BACKUP_DIR);
    const unlock = await waitForLock(join(config.BACKUP_DIR, NAMES.lock), FOLDER_WAIT_MS);
    if (!unlock) throw new Error('another process keeps the folder locked');
    return await backUpAndPrune(config, isForced).finally(unlock);
  } catch (error) {
    return failed(config, error);
  }
}
