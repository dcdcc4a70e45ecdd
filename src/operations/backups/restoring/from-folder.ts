import { existsSync, mkdirSync, rmSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import type { Config } from '../../../base/config/config.js';
import { PRIVATE_FILE } from '../../../base/db/disk.js';
import { PRIVATE_FOLDER } from '../../../base/db/migrate/permissions.js';
import { codeOf, messageOf, UserError } from '../../../base/errors.js';
import { ENTRIES } from '../archive/layout.js';
import { FOR_EXPORTS } from '../archive/unpack.js';
import {
  Damage,
  isBackupName,
  isReadable,
  type Listed,
  listBackups,
  NAMES,
  NEWER_FORMAT,
  type Readable,
  readBackup,
} from '../folder/catalogue.js';
import { checksumOf, databasePart, mediaPart, type Part, readMediaList } from '../folder/contents.js';
import { type Restored, replaceSite, type Staged } from './replace-site.js';

export interface RestoredFromFolder extends Restored {
  backup: Readable;
  /** Newer backups that are not whole, or of an empty site. */
  passedOver: Listed[];
}

/** The backups in a folder, newest first. It may also be one backup's own folder, or the one above the default. */
export async function backupsAt(folder: string): Promise<Listed[]> {
  try {
    if (isBackupName(basename(folder)) || existsSync(join(folder, NAMES.mediaList))) return [await readBackup(folder)];
    for (const path of [folder, join(folder, 'automatic')]) {
      const backups = await listBackups(path);
      if (backups.length > 0) return backups;
    }
  } catch (error) {
    throw new UserError(`Cannot read ${folder}: ${messageOf(error)}.`);
  }
  throw new UserError(`${folder} holds no automatic backups. ${FOR_EXPORTS}.`);
}

/** Resolves to whether the part is whole. If it is not, nothing of it is left. */
async function stagePart({ entry, path, sha256 }: Part, staged: string): Promise<boolean> {
  const to = join(staged, entry);
  mkdirSync(dirname(to), PRIVATE_FOLDER);
  const copied = await checksumOf(path, { to, ...(entry === ENTRIES.database && PRIVATE_FILE) }).catch((error) => {
    // A bad sector is damage to one file, and no reason to give up the rest.
    if (codeOf(error) !== 'EIO' || error.syscall !== 'read') throw error;
  });
  if (copied?.sha256 !== sha256) rmSync(to, { force: true });
  return copied?.sha256 === sha256;
}

async function stage(config: Config, backup: Readable, staged: string, isPartial: boolean): Promise<Staged> {
  const list = await readMediaList(backup);
  if (!(await stagePart(databasePart(backup), staged))) throw new Damage('its database is missing or damaged');
  // What the site still has is not copied, so going back a day needs no room for a second library.
  const inPlace = new Set<string>();
  for (const media of list) {
    const present = await checksumOf(join(config.mediaDir, media.name)).catch(() => undefined);
    if (present?.sha256 === media.sha256) inPlace.add(media.name);
    else if (!(await stagePart(mediaPart(backup, media), staged)) && !isPartial) {
      throw new Damage(`its media file ${media.name} is missing or damaged`);
    }
  }
  return { kind: 'backup', inPlace };
}

/** A site that has lost its database starts again as another, with no notes. */
function isOfEmptySite({ manifest }: Readable, backups: Listed[]): boolean {
  const isOtherWithNotes = (other: Readable): boolean =>
    other.manifest.site !== manifest.site && other.manifest.notes > 0;
  return manifest.notes === 0 && backups.filter(isReadable).some(isOtherWithNotes);
}

/**
 * Puts back the first of `backups` that is whole. A copy of the folder that was cut off may lack part of the newest.
 * With `isPartial`, a sound database is enough, and the media that cannot be had are reported.
 */
export async function restoreNewest(
  config: Config,
  folder: string,
  backups: Listed[],
  isPartial: boolean,
): Promise<RestoredFromFolder> {
  const passedOver: Listed[] = [];
  for (const backup of backups) {
    if (backup.flaw === NEWER_FORMAT) {
      throw new UserError(`Cannot restore ${backup.path}: ${NEWER_FORMAT}. Restore it with that version.`);
    }
    if (!isReadable(backup)) {
      passedOver.push(backup);
      continue;
    }
    if (isOfEmptySite(backup, backups)) {
      passedOver.push({ name: backup.name, path: backup.path, flaw: 'it is of another site, which has no notes' });
      continue;
    }
    try {
      const restored = await replaceSite(config, backup.path, (staged) => stage(config, backup, staged, isPartial));
      return { ...restored, backup, passedOver };
    } catch (error) {
      if (!(error instanceof UserError && error.cause instanceof Damage)) throw error;
      passedOver.push({ ...backup, flaw: error.cause.message });
    }
  }
  const flaws = passedOver.map(({ name, flaw }) => `\n  ${name}: ${flaw}`).join('');
  const advice = isPartial ? '' : '\nWith --partial, a backup is restored without the media files that it lacks.';
  throw new UserError(`Cannot restore ${folder}: no backup there is whole. Nothing was changed.${flaws}${advice}`);
}
