import type { Db } from '../base/db/db.js';
import { advanceGeneration } from '../base/db/generation.js';
import { recountMonths } from './notes/listing/indexing.js';
import { checkSettings, type SettingChanges } from './settings/checks.js';
import { readTimeZone, storeSiteSettings } from './settings/store.js';

/** Saves all of the changes or none. It stands above both folders, because notes are counted by the time zone. */
export async function updateSiteSettings(db: Db, changes: SettingChanges): Promise<void> {
  const checked = checkSettings(changes);
  await db.write(() => {
    const formerZone = readTimeZone(db);
    storeSiteSettings(db, checked);
    if (readTimeZone(db) !== formerZone) recountMonths(db);
    advanceGeneration(db);
  });
}
