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

/** A file that a database names: an upload, a smaller copy of one, or a poster. Not all of those have their size recorded. */
export interface NamedFile {
  name: string;
  upload: string;
  size: number | null;
}

/** By name, at any schema version. */
export function filesInDatabase(connection: Connection): Map<string, NamedFile> {
  if (!tableExists(connection, 'media')) return new Map();
  const copies = connection
    .prepare<[], { name: string }>("SELECT name FROM pragma_table_info('media') WHERE name IN ('screen', 'poster')")
    .all()
    .map(
      ({ name: column }) => `UNION ALL SELECT ${column} ->> 'name', name, ${column} ->> 'size' FROM media
      WHERE ${column} ->> 'name' IS NOT NULL`,
    );
  // A screen copy may be one of the variants, and then its size counts.
  const sql = `SELECT value ->> 'name' AS name, media.name AS upload, NULL AS size FROM media, json_each(variants)
    ${copies.join(' ')} UNION ALL SELECT name, name, size FROM media`;
  return new Map(
    connection
      .prepare<[], NamedFile>(sql)
      .all()
      .map((file) => [file.name, file]),
  );
}

export function mediaInDatabase(connection: Connection): string[] {
  return [...filesInDatabase(connection).keys()].sort();
}
