import { readdir, rename, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { flush } from '../../../base/db/disk.js';
import { isReadable, type Listed, listBackups, NAMES, NEWER_FORMAT, unlessGone } from './catalogue.js';
import { databasePart, readMediaList, STORED_NAME, statIfThere, storedName, unlessDamaged } from './contents.js';

export function removeUnfinished(folder: string): Promise<void> {
  return rm(join(folder, NAMES.work), { recursive: true, force: true });
}

async function hasDatabase(backup: Listed): Promise<boolean> {
  if (!isReadable(backup)) return false;
  const { path, size } = databasePart(backup);
  return (await statIfThere(path))?.size === size;
}

/**
 * Drops what is older than the site's `keep` newest backups. Broken ones do not count, and another site's stay.
 * Resolves to whether any went.
 */
export async function dropOldBackups(folder: string, site: string, keep: number): Promise<boolean> {
  let [kept, dropped] = [0, 0];
  for (const backup of await listBackups(folder)) {
    if (backup.manifest ? backup.manifest.site !== site : backup.flaw === NEWER_FORMAT) continue;
    if (kept < keep) {
      if (await hasDatabase(backup)) kept++;
      continue;
    }
    // It loses its name first, so that half a backup is never seen, nor one whose media have gone.
    await rename(backup.path, join(folder, NAMES.work));
    flush(folder);
    await removeUnfinished(folder);
    dropped++;
  }
  return dropped > 0;
}

/** Removes the media that no backup names. While the list of any backup cannot be read, all of them stay. */
export async function dropUnusedMedia(folder: string): Promise<void> {
  const store = join(folder, NAMES.media);
  const unused = new Set((await readdir(store).catch(unlessGone))?.filter((name) => STORED_NAME.test(name)));
  for (const backup of await listBackups(folder)) {
    if (unused.size === 0) return;
    const list = isReadable(backup) && (await readMediaList(backup).catch(unlessDamaged));
    if (!list) return;
    for (const media of list) unused.delete(storedName(media));
  }
  for (const name of unused) await rm(join(store, name), { force: true });
}
