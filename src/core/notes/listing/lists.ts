import type { Db } from '../../../base/db/db.js';
import type { ShownNote } from '../note.js';
import { selectShown } from '../store.js';
import { IN_TIMELINE, LISTED } from '../visibility.js';
import { type Cursor, readWindow, type Window } from './paging.js';

/** Part of the public timeline: one tag (by its key), or a span of time. */
export interface Scope {
  tag?: string;
  from?: number;
  until?: number;
}

/** What readers see, newest first. */
export function listedNotes(db: Db, query: Window & Scope): ShownNote[] {
  const { tag } = query;
  const order =
    tag === undefined
      ? { source: `FROM notes WHERE ${IN_TIMELINE}`, time: 'published_at', id: 'id' }
      : {
          source: 'FROM note_tags CROSS JOIN notes ON notes.id = note_id WHERE tag = :tag AND listed = 1',
          time: 'note_tags.published_at',
          id: 'note_id',
        };
  return readWindow((clauses, parameters) => selectShown(db, clauses, { ...parameters, tag }), order, query);
}

export function listedMonths(db: Db): { month: string; count: number }[] {
  return db.all('SELECT month, listed AS count FROM months ORDER BY month DESC');
}

export function isListedAt(db: Db, { id, publishedAt }: Cursor): boolean {
  return db.get(`SELECT 1 FROM notes WHERE id = ? AND published_at = ? AND ${LISTED}`, id, publishedAt) !== undefined;
}

/** Sitemaps part notes by ranges of ids, so that a note stays in its part and any part is one seek away. */
export function listedInIdRange(
  db: Db,
  from: number,
  until: number,
  limit: number,
): (Pick<ShownNote, 'slug' | 'postType'> & { changedAt: number })[] {
  const sql = `SELECT slug, post_type AS postType, max(updated_at, published_at) AS changedAt FROM notes
    WHERE id >= ? AND id < ? AND +${LISTED} ORDER BY id LIMIT ?`;
  return db.all(sql, from, until, limit);
}

export function highestNoteId(db: Db): number {
  return db.get<{ id: number | null }>('SELECT max(id) AS id FROM notes')?.id ?? 0;
}
