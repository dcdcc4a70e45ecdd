import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { isMediaName } from '../../../base/db/disk.js';
import { type Connection, tableExists } from '../../../base/db/open.js';

/** The files below a media folder, as relative paths. */
export function mediaOnDisk(folder: string): string[] {
  if (!statSync(folder, { throwIfNoEntry: false })) return [];
  const names = readdirSync(folder).filter(isMediaName);
  return names.flatMap((name) => {
    const stats = statSync(join(folder, name), { throwIfNoEntry: false });
    if (stats?.isDirectory()) return mediaOnDisk(join(folder, name)).map((inner) => `${name}/${inner}`);
    return stats?.isFile() ? [name] : [];
  });
}

/** The files that a database names, at any schema version. */
export function mediaInDatabase(connection: Connection): string[] {
  if (!tableExists(connection, 'media')) return [];
  const hasScreens = connection.prepare("SELECT 1 FROM pragma_table_info('media') WHERE name = 'screen'").get();
  const screens = "UNION SELECT screen ->> 'name' FROM media WHERE screen ->> 'name' IS NOT NULL";
  const sql = `SELECT name FROM media UNION SELECT value ->> 'name' FROM media, json_each(variants) ${hasScreens ? screens : ''}`;
  return connection.prepare<[], string>(sql).pluck().all();
}
