import type { Db } from '../db/db.js';
import type { Note, ShownNote } from './note.js';
import type { PostType } from './post-type.js';
import { matchExpression } from './search.js';
import { selectNotes, selectShown } from './store.js';
import { tagKey } from './tags.js';
import { LISTED, type NoteState } from './visibility.js';

/** A place in the order of notes. Many can share an instant, so the id breaks ties. */
export interface Cursor {
  publishedAt: number;
  id: number;
}

export function formatCursor({ publishedAt, id }: Cursor): string {
  return `${publishedAt}_${id}`;
}

export function parseCursor(text: string): Cursor | undefined {
  const [, publishedAt, id] = /^(-?\d{1,15})_(\d{1,15})$/.exec(text) ?? [];
  return publishedAt && id ? { publishedAt: +publishedAt, id: +id } : undefined;
}

export interface Window {
  limit: number;
  /** Only older notes than this. */
  before?: Cursor;
  /** Only newer notes than this: those nearest to it. */
  after?: Cursor;
}

/** Part of the public timeline: one tag (by its key), or a span of time. */
export interface Scope {
  tag?: string;
  from?: number;
  until?: number;
}

const { MIN_SAFE_INTEGER: EARLIEST, MAX_SAFE_INTEGER: LATEST } = Number;

/**
 * Seeks in an index, so that the last page costs what the first does. SQLite would seek by the time alone and then
 * scan all notes of that instant, so the tie and the rest are read as two ranges.
 */
function readWindow<T>(
  select: (clauses: string, parameters: object) => T[],
  { source, time, id }: { source: string; time: string; id: string },
  { limit, before, after, from = EARLIEST, until = LATEST }: Window & Scope,
): T[] {
  const cursor = after ?? before;
  const [beyond, direction] = after ? ['>', 'ASC'] : ['<', 'DESC'];
  const tied =
    cursor && cursor.publishedAt >= from && cursor.publishedAt < until
      ? select(
          `${source} AND ${time} = :publishedAt AND ${id} ${beyond} :id ORDER BY ${id} ${direction} LIMIT :limit`,
          {
            publishedAt: cursor.publishedAt,
            id: cursor.id,
            limit,
          },
        )
      : [];
  const rest = select(
    `${source} AND ${time} >= :from AND ${time} < :until ORDER BY ${time} ${direction}, ${id} ${direction} LIMIT :limit`,
    {
      from: after ? Math.max(from, after.publishedAt + 1) : from,
      until: before && !after ? Math.min(until, before.publishedAt) : until,
      limit: limit - tied.length,
    },
  );
  return after ? [...tied, ...rest].reverse() : [...tied, ...rest];
}

/** What readers see, newest first. */
export function listedNotes(db: Db, query: Window & Scope): ShownNote[] {
  const { tag } = query;
  const order =
    tag === undefined
      ? { source: `FROM notes WHERE ${LISTED}`, time: 'published_at', id: 'id' }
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

export interface OwnerFilter {
  /** Default: all but the deleted. */
  states?: readonly NoteState[];
  postType?: PostType;
  tag?: string;
  /** Plain words, as in the public search. */
  search?: string;
}

/** What the owner sees, in the admin and through Micropub, newest first. `offset` does not go with a cursor. */
export function ownerNotes(db: Db, query: OwnerFilter & Window & { offset?: number }): Note[] {
  const { states, postType, tag, search, offset = 0 } = query;
  const match = search?.trim() ? matchExpression(search) : undefined;
  if (match === '') return [];
  const conditions = [
    !states && "state <> 'deleted'",
    states?.length === 1 && 'state = :state',
    states && states.length !== 1 && '+state IN (SELECT value FROM json_each(:states))',
    states && !states.includes('deleted') && "state <> 'deleted'",
    postType && 'post_type = :postType',
    tag && 'EXISTS (SELECT 1 FROM note_tags WHERE note_id = notes.id AND tag = :tag)',
    match && 'id IN (SELECT rowid FROM note_search WHERE note_search MATCH :match)',
  ];
  const values = {
    state: states?.[0],
    states: JSON.stringify(states),
    postType,
    tag: tag && tagKey(tag),
    match,
    offset,
  };
  return readWindow(
    (clauses, parameters) => selectNotes(db, `${clauses} OFFSET :offset`, { ...parameters, ...values }),
    { source: `FROM notes WHERE ${conditions.filter(Boolean).join(' AND ')}`, time: 'published_at', id: 'id' },
    query,
  );
}

/** Every note, the deleted too, in the order of creation. It reads in batches and holds no lock in between. */
export function* everyNote(db: Db): Generator<Note> {
  for (let id = 0; ; ) {
    const notes = selectNotes(db, 'FROM notes WHERE id > :id ORDER BY id LIMIT 100', { id });
    const last = notes.at(-1);
    if (!last) return;
    yield* notes;
    id = last.id;
  }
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
): { slug: string; changedAt: number }[] {
  const sql = `SELECT slug, max(updated_at, published_at) AS changedAt FROM notes
    WHERE id >= ? AND id < ? AND +${LISTED} ORDER BY id LIMIT ?`;
  return db.all(sql, from, until, limit);
}

export function highestNoteId(db: Db): number {
  return db.get<{ id: number | null }>('SELECT max(id) AS id FROM notes')?.id ?? 0;
}
