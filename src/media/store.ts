import type { Db } from '../db/db.js';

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

export function findMedia(db: Db, name: string): MediaFile | undefined {
  const row = db.get<Row>(`SELECT ${COLUMNS} FROM media WHERE name = ?`, name);
  return row && { ...row, variants: JSON.parse(row.variants) };
}

/** Names are unguessable, so a URL from before a change of `BASE_URL` still identifies our file. */
export function findMediaByUrl(db: Db, url: string): MediaFile | undefined {
  const name = /\/media\/([\w.-]+)$/.exec(url)?.[1];
  return name === undefined ? undefined : findMedia(db, name);
}
