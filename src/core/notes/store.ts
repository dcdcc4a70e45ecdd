import type { Db } from '../../base/db/db.js';
import type { Note, ShownNote } from './note.js';
import type { Properties } from './properties.js';

type Row<T> = {
  [Key in keyof T]: Key extends 'tags' | 'attachments' | 'properties'
    ? string
    : Key extends 'isPinned'
      ? number
      : T[Key];
};

const SHOWN_COLUMNS = `notes.id, guid, slug, state, post_type AS postType, notes.published_at AS publishedAt,
  updated_at AS updatedAt, notes.title, excerpt, warning, is_pinned AS isPinned, tags, attachments, html`;
const COLUMNS = `${SHOWN_COLUMNS}, type, properties, text, version, created_at AS createdAt, deleted_at AS deletedAt,
  import_key AS importKey`;

function parsed(row: Row<ShownNote>): Pick<ShownNote, 'tags' | 'attachments' | 'isPinned'> {
  return { tags: JSON.parse(row.tags), attachments: JSON.parse(row.attachments), isPinned: row.isPinned === 1 };
}

/** Reads notes without their source. `clauses` is the SQL from `FROM` on. */
export function selectShown(db: Db, clauses: string, parameters: object): ShownNote[] {
  const rows = db.all<Row<ShownNote>>(`SELECT ${SHOWN_COLUMNS} ${clauses}`, parameters);
  return rows.map((row) => Object.assign(row, parsed(row)));
}

export function selectNotes(db: Db, clauses: string, parameters: object): Note[] {
  const rows = db.all<Row<Note>>(`SELECT ${COLUMNS} ${clauses}`, parameters);
  return rows.map((row) => ({ ...row, ...parsed(row), properties: JSON.parse(row.properties) }));
}

export function findNote(db: Db, id: number): Note | undefined {
  return selectNotes(db, 'FROM notes WHERE id = :id', { id })[0];
}

export function findNoteBySlug(db: Db, slug: string): Note | undefined {
  return selectNotes(db, 'FROM notes WHERE slug = :slug', { slug })[0];
}

export function findNoteByGuid(db: Db, guid: string): Note | undefined {
  return selectNotes(db, 'FROM notes WHERE guid = :guid', { guid })[0];
}

export function findShownNote(db: Db, slug: string): ShownNote | undefined {
  return selectShown(db, 'FROM notes WHERE slug = :slug', { slug })[0];
}

/** In the order of `ids`. */
export function findShownNotes(db: Db, ids: number[]): ShownNote[] {
  return ids.flatMap((id) => selectShown(db, 'FROM notes WHERE id = :id', { id }));
}

/** The note that an earlier import brought in under this key, or that has this guid. */
export function findImported(db: Db, key: string, guid?: string): { id: number; slug: string } | undefined {
  return db.get('SELECT id, slug FROM notes WHERE import_key = ? OR guid = ?', key, guid ?? null);
}

export function dueNoteIds(db: Db, now: number): number[] {
  const sql = "SELECT id FROM notes WHERE state = 'scheduled' AND published_at <= ? ORDER BY published_at LIMIT 500";
  return db.all<{ id: number }>(sql, now).map(({ id }) => id);
}

function toRow<T extends Omit<Note, 'id'>>(note: T): object {
  const { tags, attachments, properties } = note;
  return {
    ...note,
    isPinned: Number(note.isPinned),
    tags: JSON.stringify(tags),
    attachments: JSON.stringify(attachments),
    properties: JSON.stringify(properties),
  };
}

export function insertNote(db: Db, note: Omit<Note, 'id'>): Note {
  const { lastInsertRowid } = db.run(
    `INSERT INTO notes (guid, slug, import_key, version, created_at, updated_at, deleted_at, type, state, published_at,
       post_type, title, excerpt, warning, is_pinned, tags, attachments, html, text, properties)
     VALUES (:guid, :slug, :importKey, :version, :createdAt, :updatedAt, :deletedAt, :type, :state, :publishedAt,
       :postType, :title, :excerpt, :warning, :isPinned, :tags, :attachments, :html, :text, :properties)`,
    toRow(note),
  );
  return { ...note, id: Number(lastInsertRowid) };
}

export function replaceNote(db: Db, note: Note): void {
  db.run(
    `UPDATE notes SET slug = :slug, version = :version, updated_at = :updatedAt, deleted_at = :deletedAt,
       state = :state, published_at = :publishedAt, post_type = :postType, title = :title, excerpt = :excerpt,
       warning = :warning, is_pinned = :isPinned, tags = :tags, attachments = :attachments, html = :html,
       text = :text, properties = :properties
     WHERE id = :id`,
    toRow(note),
  );
}

export function removeNote(db: Db, id: number): void {
  db.run('DELETE FROM notes WHERE id = ?', id);
}

export interface NoteVersion {
  version: number;
  savedAt: number;
  properties: Properties;
}

export function keepVersion(db: Db, { id, version, updatedAt, properties }: Note): void {
  const sql = 'INSERT INTO note_versions (note_id, version, saved_at, properties) VALUES (?, ?, ?, ?)';
  db.run(sql, id, version, updatedAt, JSON.stringify(properties));
}

/** What a note was before its edits, newest first, from version `upTo` down. */
export function earlierVersions(db: Db, id: number, limit: number, upTo = Number.MAX_SAFE_INTEGER): NoteVersion[] {
  const sql = `SELECT version, saved_at AS savedAt, properties FROM note_versions
    WHERE note_id = ? AND version <= ? ORDER BY version DESC LIMIT ?`;
  return db
    .all<Row<NoteVersion>>(sql, id, upTo, limit)
    .map((row) => ({ ...row, properties: JSON.parse(row.properties) }));
}
