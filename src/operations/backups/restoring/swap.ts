import { chownSync, createWriteStream, existsSync, mkdirSync, realpathSync, rmSync, statSync } from 'node:fs';
import { type FileHandle, open } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import type { Config } from '../../../base/config/config.js';
import { flush, moveFile, PRIVATE_FILE } from '../../../base/db/disk.js';
import { PRIVATE_FOLDER } from '../../../base/db/migrate/permissions.js';
import { ENTRIES } from '../archive/layout.js';
import { mediaOnDisk } from '../site/media-files.js';

/**
 * Moves the site in the folder `staged` into place, and what was there into `kept`. No file is ever deleted without a
 * copy, and wherever this is cut off, the database that is in place has its media. `stays` says which of the present
 * media are left where they are.
 */
export async function swapSite(
  config: Config,
  staged: string,
  kept: string,
  stays: (name: string) => boolean,
): Promise<void> {
  const owner = statSync(config.DATA_DIR);
  // After "sudo starpunk restore" the server's own user still has to be able to write.
  const handOver = (path: string): void => void (process.getuid?.() === 0 && chownSync(path, owner.uid, owner.gid));
  const makeFolder = (path: string): void => {
    if (existsSync(path)) return;
    makeFolder(dirname(path));
    mkdirSync(path, PRIVATE_FOLDER);
    handOver(path);
    flush(dirname(path));
  };
  const move = (from: string, to: string): void => {
    makeFolder(dirname(to));
    moveFile(from, to);
    handOver(to);
  };
  const setAside = (name: string): void => move(join(config.mediaDir, name), join(kept, ENTRIES.media, name));

  const exists = existsSync(config.DATABASE_PATH);
  const database = exists ? realpathSync(config.DATABASE_PATH) : config.DATABASE_PATH;
  // It stays open to the end: closing any descriptor of the file would drop this process's lock on it.
  const old = exists ? await open(database) : undefined;
  try {
    if (old) {
      makeFolder(kept);
      await copyOpenFile(old, join(kept, ENTRIES.database));
      handOver(join(kept, ENTRIES.database));
    }
    const outgoing = new Set(mediaOnDisk(config.mediaDir).filter((name) => !stays(name)));
    for (const name of mediaOnDisk(join(staged, ENTRIES.media))) {
      if (outgoing.delete(name)) setAside(name);
      move(join(staged, ENTRIES.media, name), join(config.mediaDir, name));
    }
    // A damaged or deleted database leaves these behind, and SQLite would apply them to the restored one.
    for (const suffix of ['-wal', '-journal']) {
      if (existsSync(database + suffix)) move(database + suffix, join(kept, ENTRIES.database + suffix));
    }
    rmSync(`${database}-shm`, { force: true });
    move(join(staged, ENTRIES.database), database);
    outgoing.forEach(setAside);
  } finally {
    await old?.close();
  }
}

async function copyOpenFile(from: FileHandle, to: string): Promise<void> {
  await pipeline(from.createReadStream({ autoClose: false }), createWriteStream(to, PRIVATE_FILE));
  flush(to);
  flush(dirname(to));
}
