import type { Db } from '../../../base/db/db.js';
import type { ShownNote } from '../note.js';
import { selectShown } from '../store.js';
import { IN_TIMELINE, LISTED } from '../visibility.js';
import { type Cursor, readWindow, type Window } from './paging.js';

/** Part of the public timeline: one tag (by its key), a kind of note, or a span of time. */
export interface Scope {
  tag?: string;
  only?: keyof typeof KINDS;
  from?: number;
  until?: number;
}

/** Each has an index of its own, so that a few among very many notes are one seek away. */
const KINDS = {
  pinned: `FROM notes INDEXED BY notes_pinned WHERE ${IN_TIMELINE} AND is_pinned = 1`,
  photos: `FROM notes INDEXED BY notes_with_photos
    WHERE ${IN_TIMELINE} AND instr(attachments, '"kind":"photo"') AND warning IS NULL`,
};
const TIMELINE = { source: `FROM notes WHERE ${IN_TIMELINE}`, time: 'published_at', id: 'id' };
const BY_TAG = {
  source: 'FROM note_tags CROSS JOIN notes ON notes.id = note_id WHERE tag = :tag AND listed = 1',
  time: 'note_tags.published_at',
  id: 'note_id',
};

/** What readers see, newest first. */
export function listedNotes(db: Db, query: Window & Scope): ShownNote[] {
  const { tag, only } = query;
  const order = tag !== undefined ? BY_TAG : only ? { ...TIMELINE, source: KINDS[only] } : TIMELINE;
  return readWindow((clauses, parameters) => selectShown(db, clauses, { ...parameters, tag }), order, query);
}

export type NoteLabel = Pick<ShownNote, 'slug' | 'postType' | 'title' | 'excerpt' | 'publishedAt'>;

const LABEL_COLUMNS = 'slug, post_type AS postType, title, excerpt, published_at AS publishedAt';

/** Two seeks, as in `readWindow`, but in one statement: every page of a note asks twice. */
function besideSql(beyond: '<' | '>', direction: 'DESC' | 'ASC'): string {
  const first = (range: string): string =>
    `(SELECT id ${TIMELINE.source} AND ${range} ORDER BY published_at ${direction}, id ${direction} LIMIT 1)`;
  return `SELECT ${LABEL_COLUMNS} FROM notes
    WHERE id = coalesce(${first(`published_at = :publishedAt AND id ${beyond} :id`)}, ${first(`published_at ${beyond} :publishedAt`)})`;
}

const BESIDE = { before: besideSql('<', 'DESC'), after: besideSql('>', 'ASC') };

/** The next older (`before`) or newer note in the timeline. */
export function noteBeside(db: Db, side: 'before' | 'after', { id, publishedAt }: Cursor): NoteLabel | undefined {
  return db.get(BESIDE[side], { id, publishedAt });
}

/** The public pages, such as `/about`, newest first. */
export function listedPages(db: Db, limit: number): NoteLabel[] {
  const sql = `SELECT ${LABEL_COLUMNS} FROM notes WHERE post_type = 'page' AND state <> 'deleted' AND +${LISTED}
    ORDER BY published_at DESC LIMIT ?`;
  return db.all(sql, limit);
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
