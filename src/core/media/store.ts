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

/** The JPEG that stands for a video until it plays. It is a file of that video, and no upload of its own. */
export type Poster = Pick<ScreenCopy, 'name' | 'size' | 'width' | 'height'>;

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
  /** Of a video, as its track names it. */
  codec: string | null;
  poster: Poster | null;
  createdAt: number;
}

export type NewFile = Omit<MediaFile, 'id' | 'codec' | 'poster' | 'createdAt'> & Partial<Pick<MediaFile, 'codec'>>;

type Row = Omit<MediaFile, 'variants' | 'screen' | 'poster'> & {
  variants: string;
  screen: string | null;
  poster: string | null;
};

const COLUMNS = 'id, name, type, size, width, height, variants, screen, codec, poster, created_at AS createdAt';

function fromRow(row: Row): MediaFile {
  const [variants, screen, poster] = [row.variants, row.screen, row.poster].map((json) => JSON.parse(json ?? 'null'));
  return { ...row, variants, screen, poster };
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

export function findMediaByStem(db: Db, stem: string): MediaFile | undefined {
  const row = db.get<Row>(`SELECT ${COLUMNS} FROM media WHERE name > ? AND name < ?`, `${stem}.`, `${stem}/`);
  return row && fromRow(row);
}

export function findVideoByStem(db: Db, stem: string): MediaFile | undefined {
  const file = findMediaByStem(db, stem);
  return file?.type.startsWith('video/') ? file : undefined;
}

/** The latest uploads first. For the next page, pass the id of the last file as `before`. */
export function listMedia(db: Db, page: { limit: number; before?: number; offset?: number }): MediaFile[] {
  const { limit, before = Number.MAX_SAFE_INTEGER, offset = 0 } = page;
  const sql = `SELECT ${COLUMNS} FROM media WHERE id < ? ORDER BY id DESC LIMIT ? OFFSET ?`;
  return db.all<Row>(sql, before, limit, offset).map(fromRow);
}

/** The latest first. */
export function photoNames(db: Db): string[] {
  const sql = "SELECT name FROM media WHERE type GLOB 'image/*' ORDER BY created_at DESC, id DESC";
  return db.all<{ name: string }>(sql).map(({ name }) => name);
}

/** Its name, or empty. */
export function latestUpload(db: Db): string {
  return db.get<{ name: string }>('SELECT name FROM media ORDER BY id DESC LIMIT 1')?.name ?? '';
}

export function insertMedia(db: Db, file: NewFile & { createdAt: number }): MediaFile {
  const { lastInsertRowid } = db.run(
    `INSERT INTO media (name, type, size, width, height, variants, screen, codec, created_at)
     VALUES (:name, :type, :size, :width, :height, :variants, :screen, :codec, :createdAt)`,
    { codec: null, ...file, variants: JSON.stringify(file.variants), screen: JSON.stringify(file.screen) },
  );
  return { codec: null, ...file, poster: null, id: Number(lastInsertRowid) };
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

export function setPoster(db: Db, name: string, poster: Poster): void {
  db.run('UPDATE media SET poster = ? WHERE name = ?', JSON.stringify(poster), name);
}

/** The newest of the files that an earlier release may have misjudged. */
export function nextToReview(db: Db): MediaFile | undefined {
  const row = db.get<Row>(`SELECT ${COLUMNS} FROM media WHERE id = (SELECT max(media_id) FROM media_to_review)`);
  return row && fromRow(row);
}

export type Review = Pick<MediaFile, 'type' | 'codec' | 'width' | 'height'> & { moves: boolean };

export function endReview(db: Db, id: number, { moves, ...facts }: Review): void {
  if (db.run('DELETE FROM media_to_review WHERE media_id = ?', id).changes === 0) return;
  db.run(
    `UPDATE media SET type = :type, codec = :codec, width = :width, height = :height,
       screen = iif(:moves, NULL, iif(:type GLOB 'image/*', screen, 'null')) WHERE id = :id`,
    { ...facts, moves: Number(moves), id },
  );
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
