import type { Db } from '../../base/db/db.js';
import { stemOf } from './formats.js';

export interface MediaFile {
  id: number;
  /** The file's name in the media folder and under `/media/`. */
  name: string;
  type: string;
  size: number;
  width: number | null;
  height: number | null;
  /** Smaller copies of a photo, narrowest first. */
  variants: { name: string; width: number }[];
  createdAt: number;
}

type Row = Omit<MediaFile, 'variants'> & { variants: string };

const COLUMNS = 'id, name, type, size, width, height, variants, created_at AS createdAt';

function fromRow(row: Row): MediaFile {
  return { ...row, variants: JSON.parse(row.variants) };
}

export function findMedia(db: Db, name: string): MediaFile | undefined {
  const row = db.get<Row>(`SELECT ${COLUMNS} FROM media WHERE name = ?`, name);
  return row && fromRow(row);
}

/** Names are unguessable, so a URL from before a change of `BASE_URL` still identifies our file. */
export function findMediaByUrl(db: Db, url: string): MediaFile | undefined {
  const name = /\/media\/([\w.-]+)$/.exec(url)?.[1];
  return name === undefined ? undefined : findMedia(db, name);
}

/** The latest uploads first. For the next page, pass the id of the last file as `before`. */
export function listMedia(db: Db, page: { limit: number; before?: number; offset?: number }): MediaFile[] {
  const { limit, before = Number.MAX_SAFE_INTEGER, offset = 0 } = page;
  const sql = `SELECT ${COLUMNS} FROM media WHERE id < ? ORDER BY id DESC LIMIT ? OFFSET ?`;
  return db.all<Row>(sql, before, limit, offset).map(fromRow);
}

export function insertMedia(db: Db, file: Omit<MediaFile, 'id'>): MediaFile {
  const { lastInsertRowid } = db.run(
    `INSERT INTO media (name, type, size, width, height, variants, created_at)
     VALUES (:name, :type, :size, :width, :height, :variants, :createdAt)`,
    { ...file, variants: JSON.stringify(file.variants) },
  );
  return { ...file, id: Number(lastInsertRowid) };
}

export function removeMedia(db: Db, id: number): void {
  db.run('DELETE FROM media WHERE id = ?', id);
}

/** Whether a note, in any state, or a site setting names the file or a smaller copy. It reads every note. */
export function isMediaInUse(db: Db, name: string): boolean {
  const sql = `SELECT 1 FROM site_settings WHERE instr(value, :stem)
    UNION ALL SELECT 1 FROM notes WHERE instr(properties, :stem)`;
  return db.get(sql, { stem: stemOf(name) }) !== undefined;
}
