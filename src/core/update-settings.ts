import type { Db } from '../base/db/db.js';
import { advanceGeneration } from '../base/db/generation.js';
import { recountMonths } from './notes/listing/indexing.js';
import { requestRederiving } from './notes/writing/rederive.js';
import { checkSettings, type SettingChanges } from './settings/checks.js';
import { readTimeZone, storeSiteSettings } from './settings/store.js';
import { siteWords } from './words/words.js';

/** Saves all of the changes or none. It stands above both folders, because notes follow the zone and the language. */
export async function updateSiteSettings(db: Db, changes: SettingChanges): Promise<void> {
  const checked = checkSettings(changes);
  await db.write(() => {
    const formerZone = readTimeZone(db);
    const formerLanguage = siteWords(db).language;
    storeSiteSettings(db, checked);
    if (siteWords(db).language !== formerLanguage) requestRederiving(db);
    if (readTimeZone(db) !== formerZone) recountMonths(db);
    advanceGeneration(db);
  });
}
