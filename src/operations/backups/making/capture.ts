import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { Config } from '../../../base/config/config.js';
import { copyDatabase } from '../../../base/db/disk.js';
import { MigrationLock } from '../../../base/db/migrate/lock.js';
import { mediaInDatabase, mediaOnDisk } from '../site/media-files.js';
import { verifyCopy } from '../site/verify.js';

export interface Captured {
  /** Files that the copy of the database names but the media folder lacks. */
  missing: string[];
  /** Files that were saved, but deleted before the database was copied. */
  deleted: string[];
}

/**
 * Takes the site as it was at one moment, beside a running server too: a checked copy of the database at `copy`, and
 * a call of `save` for each media file, which resolves to false if the file is gone. The media go first, because they
 * take longest. What was uploaded meanwhile is added after the database's copy.
 */
export async function captureSite(
  config: Config,
  copy: string,
  save: (name: string) => Promise<boolean>,
): Promise<Captured> {
  const saved = new Set<string>();
  const saveAll = async (names: Iterable<string>): Promise<void> => {
    for (const name of names) if (!saved.has(name) && (await save(name))) saved.add(name);
  };
  await saveAll(mediaOnDisk(config.mediaDir));

  for (;;) {
    copyDatabase(config.DATABASE_PATH, copy);
    const named = new Set(verifyCopy(copy));
    await saveAll(named);
    const missing = [...named].filter((name) => !saved.has(name));
    if (missing.length > 0 && (await wereDeleted(config, missing))) continue;
    const deleted = [...saved].filter((name) => !named.has(name) && !existsSync(join(config.mediaDir, name)));
    return { missing, deleted };
  }
}

/** A deletion removes its files before it commits, so this waits for the write lock. It reads without it. */
async function wereDeleted(config: Config, names: string[]): Promise<boolean> {
  const named = await new MigrationLock(config.DATABASE_PATH, () => {}).hold((connection) => {
    connection.exec('ROLLBACK');
    return new Set(mediaInDatabase(connection));
  });
  return names.some((name) => !named.has(name));
}
