import type { Config } from '../../../base/config/config.js';
import { isReadable, listBackups } from '../folder/catalogue.js';
import { type MediaEntry, mediaPart, type Part, readMediaList, unlessDamaged } from '../folder/contents.js';
import { inspect, siteOf } from '../site/fingerprint.js';
import { filesInDatabase } from '../site/media-files.js';

export type GoodCopy = MediaEntry & Pick<Part, 'path'>;

/**
 * An upload never changes, so what the backups have of it is the truth. Where the newest has it at another size than
 * the database, it was damaged by then, and an older one may do better.
 */
export async function findGoodCopies({ BACKUP_DIR, DATABASE_PATH }: Config): Promise<Map<string, GoodCopy>> {
  const [site, wanted] = inspect(DATABASE_PATH, (db) => [siteOf(db), filesInDatabase(db)] as const);
  const copies = new Map<string, GoodCopy>();
  for (const backup of (await listBackups(BACKUP_DIR)).filter(isReadable)) {
    const list = backup.manifest.site === site && (await readMediaList(backup).catch(unlessDamaged));
    if (!list) continue;
    let isAnyBad = false;
    for (const entry of list) {
      const file = wanted.get(entry.name);
      if (!file || copies.has(entry.name)) continue;
      if (entry.size === (file.size ?? entry.size))
        copies.set(entry.name, { ...entry, path: mediaPart(backup, entry).path });
      else isAnyBad = true;
    }
    if (!isAnyBad) break;
  }
  return copies;
}
