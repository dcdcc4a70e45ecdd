import type { Db } from '../../base/db/db.js';
import { stemOf } from './formats.js';

/** A JPEG, PNG or GIF of a photo that is light enough for feeds and link previews. It may be the photo or a variant. */
export interface ScreenCopy {
  name: string;
  type: string;
  size: number;
  width: number;
  height: number;
  /** The photo moves, and this copy does not. */
  isStill?: true;
}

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
  /** Null for other media, for a photo that cannot be decoded here, and while an older photo waits for its own. */
  screen: ScreenCopy | null;
  createdAt: number;
}

type Row = Omit<MediaFile, 'variants' | 'screen'> & { variants: string; screen: string | null };

const COLUMNS = 'id, name, type, size, width, height, variants, screen, created_at AS createdAt';

function fromRow(row: Row): MediaFile {
  return { ...row, variants: JSON.parse(row.variants), screen: JSON.parse(row.screen ?? 'null') };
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
    `INSERT INTO media (name, type, size, width, height, variants, screen, created_at)
     VALUES (:name, :type, :size, :width, :height, :variants, :screen, :createdAt)`,
    { ...file, variants: JSON.stringify(file.variants), screen: JSON.stringify(file.screen) },
  );
  return { ...file, id: Number(lastInsertRowid) };
}

/** The newest of the photos that were stored before each got a copy for screens. */
export function nextWithoutScreenCopy(db: Db): MediaFile | undefined {
  const row = db.get<Row>(`SELECT ${COLUMNS} FROM media WHERE screen IS NULL AND width IS NOT NULL ORDER BY id DESC`);
  return row && fromRow(row);
}

/** False if the photo has been deleted meanwhile. */
export function setScreenCopy(db: Db, name: string, screen: ScreenCopy | null): boolean {
  return db.run('UPDATE media SET screen = ? WHERE name = ?', JSON.stringify(screen), name).changes > 0;
}

/** The newest of the files that an earlier release may have misjudged. */
export function nextToReview(db: Db): MediaFile | undefined {
  const row = db.get<Row>(`SELECT ${COLUMNS} FROM media WHERE id = (SELECT max(media_id) FROM media_to_review)`);
  return row && fromRow(row);
}

export function endReview(db: Db, id: number, { type, moves }: { type: string; moves: boolean }): void {
  if (db.run('DELETE FROM media_to_review WHERE media_id = ?', id).changes === 0) return;
  db.run('UPDATE media SET type = ?, screen = iif(?, NULL, screen) WHERE id = ?', type, Number(moves), id);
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
