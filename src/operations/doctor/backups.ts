import { existsSync } from 'node:fs';
import type { Settings } from '../../base/config/config.js';
import { messageOf } from '../../base/errors.js';
import { whereToSet } from '../../core/settings/where.js';
import { listBackups, madeAt, newestOf, type Readable } from '../backups/folder/catalogue.js';
import { findParts } from '../backups/folder/contents.js';
import { folderProblem, sharesDisk } from '../backups/location.js';
import { isEmptySite } from '../backups/site/emptiness.js';
import { fingerprintOf, inspect, siteOf } from '../backups/site/fingerprint.js';
import { ageOf, backupFailure, readState } from '../backups/state.js';
import { summaryOf, utcMinute } from '../backups/summary.js';
import { checkBackupStore } from './backup-store.js';
import { type Finding, ok, skipped, warning } from './finding.js';

const CHECK = 'backups';
const MAKE_ONE = 'Start the server, which makes one within a minute, or press "Back up now" on /admin/backups.';

/** One that is a little late is not stale: the server looks only now and then, and a backup takes time. */
function isLongAgo({ BACKUP_INTERVAL }: Settings, time: number | undefined): boolean {
  return ageOf(time) > 2 * BACKUP_INTERVAL * 1000;
}

/** An old backup of a site that has not changed is as good as a new one. */
function isStale(config: Settings, newest: Readable, isThorough: boolean): boolean {
  if (!isLongAgo(config, madeAt(newest))) return false;
  const state = readState(config);
  const isWatched = state?.newest_at === madeAt(newest) && !state.failure && !isLongAgo(config, state.at);
  return !isWatched && !(isThorough && inspect(config.DATABASE_PATH, fingerprintOf) === newest.manifest.fingerprint);
}

function ofEmptySite(folder: string, hasOnlyOthers: boolean): Finding {
  if (!hasOnlyOthers) return ok(CHECK, `The site is empty. It is backed up in ${folder} once it has a note.`);
  const fix = `If its database was lost, stop the server and run "starpunk restore ${folder}".`;
  return warning(CHECK, `The site is empty, but ${folder} holds the backups of another.`, fix);
}

async function checkNewest(config: Settings, isThorough: boolean): Promise<Finding> {
  const { BACKUP_DIR: folder, DATABASE_PATH: database } = config;
  const site = existsSync(database) ? inspect(database, siteOf) : undefined;
  const backups = await listBackups(folder);
  const newest = newestOf(backups, site);
  if (site && inspect(database, isEmptySite)) return ofEmptySite(folder, !newest && backups.length > 0);
  if (!newest) {
    const isOverdue = readState(config) !== undefined || (site !== undefined && isLongAgo(config, Date.parse(site)));
    if (isOverdue) return warning(CHECK, `${folder} holds no backup of this site.`, MAKE_ONE);
    return ok(CHECK, `The first backup is made in ${folder} within about ten minutes, once the site has a note.`);
  }
  const subject = `The newest backup in ${folder}, from ${utcMinute(madeAt(newest))},`;
  const flaw = isThorough && (await findParts(newest).then(() => undefined, messageOf));
  if (flaw) return warning(CHECK, `${subject} is not whole: ${flaw}.`, MAKE_ONE);
  if (isStale(config, newest, isThorough)) return warning(CHECK, `${subject} is stale.`, MAKE_ONE);
  return ok(CHECK, `${subject} has ${summaryOf(newest.manifest)}.`);
}

async function checkFolder(config: Settings, isThorough: boolean, hasStore: boolean): Promise<Finding[]> {
  if (config.BACKUP_INTERVAL === 0)
    return [skipped(CHECK, `Automatic backups are off. Turn them on ${whereToSet(config, 'BACKUP_INTERVAL')}.`)];
  const findings: Finding[] = [];
  try {
    const failure = backupFailure(config);
    if (failure) findings.push(warning(CHECK, `The last backup failed. ${failure}`));
    const problem = await folderProblem(config);
    if (problem) return problem === failure ? findings : [...findings, warning(CHECK, problem)];
    findings.push(await checkNewest(config, isThorough));
    if (!hasStore && (await sharesDisk(config))) {
      const advice = 'Have them sent to a store: set that up on /admin/backups.';
      findings.push(ok(CHECK, `The backups share a disk with the site, so one fault could take both. ${advice}`));
    }
  } catch (error) {
    findings.push(warning(CHECK, `The backups in ${config.BACKUP_DIR} cannot be checked: ${messageOf(error)}.`));
  }
  return findings;
}

/** With `isThorough` it may read the whole database, which a worker must not. Creates and changes nothing. */
export async function checkBackups(config: Settings, { isThorough = false } = {}): Promise<Finding[]> {
  const ofStore = await checkBackupStore(config);
  const ofFolder = await checkFolder(config, isThorough, ofStore !== undefined);
  return ofStore ? [...ofFolder, ofStore] : ofFolder;
}
