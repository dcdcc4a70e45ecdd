import { join, sep } from 'node:path';
import type { Config, Settings } from '../../../base/config/config.js';
import { makeFolder } from '../../../base/db/migrate/permissions.js';
import { codeOf, isDiskFull, messageOf } from '../../../base/errors.js';
import { readHome } from '../careful/standing.js';
import { findDamagedUploads } from '../damaged-media/damage.js';
import { reportDamage } from '../damaged-media/report.js';
import { listBackups, madeAt, NAMES, nameAfter, newestOf, type Readable } from '../folder/catalogue.js';
import { findParts, unlessDamaged } from '../folder/contents.js';
import { waitForLock } from '../folder/lock.js';
import { dropOldBackups, dropUnusedMedia, removeUnfinished } from '../folder/prune.js';
import { folderProblem } from '../location.js';
import { isEmptySite } from '../site/emptiness.js';
import { fingerprintOf, inspect, siteOf } from '../site/fingerprint.js';
import { ageOf } from '../state.js';
import { NoRoom } from './room.js';
import { countNotes, type Written, writeBackup } from './write.js';

/** For another site that shares the folder, or a backup that has outlived its worker. */
const FOLDER_WAIT_MS = 600_000;

/** The owner asked for it, or the last try failed, and only a backup that succeeds shows that the fault is mended. */
type Occasion = { isForced: boolean; isRetry: boolean };

type Success =
  | { result: 'made'; newestAt?: number; name: string; written: Written }
  | { result: 'recent' | 'unchanged' | 'empty' | 'paused'; newestAt?: number };

/** `untidy` is why old backups or media could not be removed. */
export type Outcome = (Success | { result: 'failed'; failure: string }) & { untidy?: string };

/** A site's first notes must not wait a day behind a backup that has none. */
function restsSince({ notes, created_at }: Readable['manifest']): number | undefined {
  return notes > 0 ? Date.parse(created_at) : undefined;
}

async function reasonToSkip(config: Settings, last: Readable): Promise<'recent' | 'unchanged' | undefined> {
  if (!(await findParts(last).catch(unlessDamaged))) return undefined;
  const hasFirstNotes = last.manifest.notes === 0 && inspect(config.DATABASE_PATH, countNotes) > 0;
  if (ageOf(madeAt(last)) < config.BACKUP_INTERVAL * 1000 && !hasFirstNotes) return 'recent';
  return inspect(config.DATABASE_PATH, fingerprintOf) === last.manifest.fingerprint ? 'unchanged' : undefined;
}

/** Why the site must not become the newest backup unless its owner asks. */
function reasonToKeepOut(config: Config, hasOnlyOthers: boolean): 'empty' | 'paused' | undefined {
  return inspect(config.DATABASE_PATH, (db) => {
    // Beside the backups of another site, one without notes has probably lost its database too.
    if (isEmptySite(db) || (hasOnlyOthers && countNotes(db) === 0)) return 'empty';
    // A trial with the real site's settings would push that one's backups out.
    const mayShareFolder = !config.BACKUP_DIR.startsWith(config.DATA_DIR + sep);
    return mayShareFolder && readHome(db).isPaused ? 'paused' : undefined;
  });
}

async function backUpIfNeeded(config: Settings, site: string, { isForced, isRetry }: Occasion): Promise<Success> {
  const backups = await listBackups(config.BACKUP_DIR);
  const last = newestOf(backups, site);
  const objection = !isForced && reasonToKeepOut(config, !last && backups.length > 0);
  if (objection) return { result: objection };
  const result = last && !isForced && !isRetry ? await reasonToSkip(config, last) : undefined;
  reportDamage(config, await findDamagedUploads(config, result === undefined));
  if (last && result) return { result, newestAt: restsSince(last.manifest) };
  const name = nameAfter(backups[0]?.name, Date.now());
  const written = await writeBackup(config, name, last);
  return { result: 'made', newestAt: restsSince(written.manifest), name, written };
}

async function backUpAndPrune(config: Settings, occasion: Occasion): Promise<Outcome> {
  const { BACKUP_DIR: folder, BACKUP_KEEP: keep } = config;
  const site = inspect(config.DATABASE_PATH, siteOf);
  await removeUnfinished(folder);
  // Makes room where BACKUP_KEEP was lowered. Otherwise unused media stay: a backup that was cut off goes on with them.
  if (await dropOldBackups(folder, site, keep).catch(() => false)) await dropUnusedMedia(folder).catch(() => {});
  const outcome = await backUpIfNeeded(config, site, occasion).catch((error) => failed(config, error));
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
    return 'Make room, keep fewer on /admin/backups/schedule, or set BACKUP_DIR to a folder on a larger disk.';
  }
  return 'Check that disk, and the site with "starpunk doctor".';
}

function failed({ BACKUP_DIR }: Config, error: unknown): Outcome {
  const cause = messageOf(error).replace(/\s+/g, ' ').replace(/\.$/, '');
  return { result: 'failed', failure: `Cannot back up to ${BACKUP_DIR}: ${cause}. ${adviceFor(error)}` };
}

/** Makes a backup if one is due or `isForced`, then drops the oldest. It blocks, so it is not for a worker. */
export async function runBackup(config: Settings, isForced: boolean, isRetry = false): Promise<Outcome> {
  try {
    const failure = await folderProblem(config);
    if (failure) return { result: 'failed', failure };
    makeFolder(config.BACKUP_DIR);
    const unlock = await waitForLock(join(config.BACKUP_DIR, NAMES.lock), FOLDER_WAIT_MS);
    if (!unlock) throw new Error('another process keeps the folder locked');
    return await backUpAndPrune(config, { isForced, isRetry }).finally(unlock);
  } catch (error) {
    return failed(config, error);
  }
}
