import { existsSync } from 'node:fs';
import { mkdir, mkdtemp, rm } from 'node:fs/promises';
import { join } from 'node:path';
import type { Config } from '../../../base/config/config.js';
import { moveFile, putInPlace, timestamp } from '../../../base/db/disk.js';
import { PRIVATE_FOLDER } from '../../../base/db/migrate/permissions.js';
import { incomingFolder } from '../../../core/media/sweep.js';
import { ENTRIES } from '../archive/layout.js';
import { checksumOf } from '../folder/contents.js';
import { findDamagedUploads } from './damage.js';
import type { GoodCopy } from './good-copies.js';

/** Resolves to false if the copy has decayed too. */
async function putBack(config: Config, { name, path, sha256 }: GoodCopy, kept: string): Promise<boolean> {
  await mkdir(incomingFolder(config), { recursive: true });
  const work = await mkdtemp(join(incomingFolder(config), 'good-'));
  try {
    const [copy, place] = [join(work, name), join(config.mediaDir, name)];
    if ((await checksumOf(path, { to: copy }))?.sha256 !== sha256) return false;
    if (existsSync(place)) {
      await mkdir(kept, PRIVATE_FOLDER);
      moveFile(place, join(kept, name));
    }
    putInPlace(copy, place);
    return true;
  } finally {
    await rm(work, { recursive: true, force: true });
  }
}

/** Gives damaged files their good copies back, and keeps what was there as a restore does. Resolves to how many. */
export async function putBackUploads(config: Config, names: string[]): Promise<number> {
  const kept = join(config.backupsDir, `replaced-${timestamp()}`, ENTRIES.media);
  let count = 0;
  for (const { name, goodCopy } of await findDamagedUploads(config, false)) {
    if (goodCopy && names.includes(name) && (await putBack(config, goodCopy, kept))) count++;
  }
  return count;
}
