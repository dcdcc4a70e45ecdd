import { createWriteStream, existsSync, realpathSync, statSync } from 'node:fs';
import { basename, dirname, join, sep } from 'node:path';
import type { Config } from '../../../base/config/config.js';
import { PRIVATE_FILE, putInPlace } from '../../../base/db/disk.js';
import { messageOf, UserError } from '../../../base/errors.js';
import { ENTRIES } from '../archive/layout.js';
import { ArchiveWriter } from '../archive/writer.js';
import { type DamagedFile, findDamagedUploads } from '../damaged-media/damage.js';
import { checksumOf } from '../folder/contents.js';
import { withScratchFolder } from '../scratch.js';
import { captureSite } from './capture.js';

export interface Backup {
  mediaFiles: number;
  /** Files that the database names but the media folder lacks. */
  missing: string[];
  /** Uploads that are damaged on the site. The archive has the good copy of each that has one. */
  damaged: DamagedFile[];
  /** Where the archive that was replaced is kept, because it may have the only good copy of one. */
  kept?: string;
}

/** Saves the database and media as they were at one moment, beside a running server too. It migrates nothing. */
export async function backUp(config: Config, file: string, { replace = false } = {}): Promise<Backup> {
  try {
    checkPaths(config, file, replace);
    return await withScratchFolder(join(dirname(file), '.starpunk-backup-'), async (work) => {
      const backup = await writeArchive(config, join(work, 'archive'), join(work, ENTRIES.database));
      const kept = backup.damaged.some(({ goodCopy }) => !goodCopy) ? keepFormer(file) : undefined;
      putInPlace(join(work, 'archive'), file);
      return { ...backup, kept };
    });
  } catch (cause) {
    if (cause instanceof UserError) throw cause;
    throw new UserError(`Cannot back up ${config.DATABASE_PATH} to ${file}: ${messageOf(cause)}.`, { cause });
  }
}

function checkPaths({ DATABASE_PATH: database, mediaDir }: Config, file: string, replace: boolean): void {
  if (!existsSync(database)) throw new UserError(`There is no database at ${database} to back up. Check DATA_DIR.`);
  if (!existsSync(dirname(file))) throw new UserError(`The folder ${dirname(file)} does not exist. Create it first.`);
  const target = join(realpathSync(dirname(file)), basename(file));
  const isDatabase = file === database || target.replace(/-(wal|shm|journal)$/, '') === realpathSync(database);
  if (isDatabase || (existsSync(mediaDir) && target.startsWith(realpathSync(mediaDir) + sep))) {
    throw new UserError(`${file} is among the site's own files. Save the backup somewhere else.`);
  }
  const present = statSync(file, { throwIfNoEntry: false });
  if (present && !present.isFile()) {
    throw new UserError(`${file} is not a plain file. Give the archive a name, such as starpunk.tar.gz.`);
  }
  if (present?.size && !replace) throw new UserError(`${file} already exists. Choose another name, or add --force.`);
}

/** Only once: the archives after that one lack the good copy too. */
function keepFormer(file: string): string | undefined {
  const kept = `${file}.before-damage`;
  if (!existsSync(kept) && statSync(file, { throwIfNoEntry: false })?.size) putInPlace(file, kept);
  return existsSync(kept) ? kept : undefined;
}

async function findDamage(config: Config): Promise<DamagedFile[]> {
  const damaged = await findDamagedUploads(config, true);
  for (const file of damaged) {
    if (file.goodCopy && (await checksumOf(file.goodCopy.path))?.sha256 !== file.goodCopy.sha256)
      file.goodCopy = undefined;
  }
  return damaged;
}

async function writeArchive(config: Config, path: string, copy: string): Promise<Backup> {
  const damaged = await findDamage(config);
  const goodCopies = new Map(damaged.map(({ name, goodCopy }) => [name, goodCopy?.path]));
  const archive = new ArchiveWriter(createWriteStream(path, PRIVATE_FILE));
  const save = (name: string): Promise<boolean> =>
    archive.add(ENTRIES.media + name, goodCopies.get(name) ?? join(config.mediaDir, name));
  const { missing, deleted } = await captureSite(config, copy, save);
  const mediaFiles = archive.checksums.size - deleted.length;
  await archive.add(ENTRIES.database, copy);
  await archive.finish(deleted);
  return { mediaFiles, missing, damaged };
}
