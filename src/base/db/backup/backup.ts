import { existsSync, realpathSync, statSync } from 'node:fs';
import { basename, dirname, join, sep } from 'node:path';
import type { Config } from '../../config/config.js';
import { messageOf, UserError } from '../../errors.js';
import { copyDatabase, putInPlace } from '../disk.js';
import { MigrationLock } from '../migrate/lock.js';
import { ArchiveWriter } from './archive-writer.js';
import { ENTRIES } from './layout.js';
import { mediaInDatabase, mediaOnDisk } from './media-files.js';
import { withScratchFolder } from './scratch.js';
import { verifyCopy } from './verify.js';

export interface Backup {
  mediaFiles: number;
  /** Files that the database names but the media folder lacks. */
  missing: string[];
}

/** Saves the database and media as they were at one moment, beside a running server too. It migrates nothing. */
export async function backUp(config: Config, file: string, { replace = false } = {}): Promise<Backup> {
  try {
    checkPaths(config, file, replace);
    return await withScratchFolder(join(dirname(file), '.starpunk-backup-'), async (work) => {
      const backup = await writeArchive(config, join(work, 'archive'), join(work, ENTRIES.database));
      putInPlace(join(work, 'archive'), file);
      return backup;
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

/** The media go first, because they take longest. What was uploaded meanwhile is added after the database's copy. */
async function writeArchive(config: Config, path: string, copy: string): Promise<Backup> {
  const archive = new ArchiveWriter(path);
  const archived = new Set<string>();
  const addMedia = async (names: string[]): Promise<void> => {
    for (const name of names) {
      if (!archived.has(name) && (await archive.add(ENTRIES.media + name, join(config.mediaDir, name))))
        archived.add(name);
    }
  };
  await addMedia(mediaOnDisk(config.mediaDir));

  for (;;) {
    copyDatabase(config.DATABASE_PATH, copy);
    const named = new Set(verifyCopy(copy));
    await addMedia([...named]);
    const missing = [...named].filter((name) => !archived.has(name));
    if (missing.length > 0 && (await wereDeleted(config, missing))) continue;

    const deleted = [...archived].filter((name) => !named.has(name) && !existsSync(join(config.mediaDir, name)));
    await archive.add(ENTRIES.database, copy);
    await archive.finish(deleted);
    return { mediaFiles: archived.size - deleted.length, missing };
  }
}

/** Under the write lock, because a deletion removes its files before it commits. */
async function wereDeleted(config: Config, names: string[]): Promise<boolean> {
  const named = new Set(await new MigrationLock(config.DATABASE_PATH, () => {}).hold(mediaInDatabase));
  return names.some((name) => !named.has(name));
}
