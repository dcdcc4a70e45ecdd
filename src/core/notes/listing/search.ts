import type { Db } from '../../../base/db/db.js';
import type { Note } from '../note.js';
import { selectNotes } from '../store.js';
import { LISTED } from '../visibility.js';
import { wordsOf } from './words.js';

export const MAX_QUERY_LENGTH = 200;
const MAX_TERMS = 12;
/** Ranking costs time for each match, so a very common word is ranked among its latest matches only. */
export const MAX_RANKED = 2000;

/** Each term is a run of words that must stand together: `don't`, or the characters of `東京`. */
export function termsOf(query: string): string[][] {
  const terms = query.slice(0, MAX_QUERY_LENGTH).split(/\s+/).map(wordsOf);
  return terms.filter((words) => words.length > 0).slice(0, MAX_TERMS);
}

/** An FTS5 query for all the terms. Words hold no quotes, so nothing in them is syntax. Empty if there are none. */
export function matchExpression(query: string): string {
  return [...new Set(termsOf(query).map((words) => `"${words.join(' ')}"`))].join(' ');
}

/** Public notes that have all the words, the best first. */
export function searchNotes(db: Db, query: string, offset: number, limit: number): { notes: Note[]; total: number } {
  const match = matchExpression(query);
  if (!match) return { notes: [], total: 0 };
  const ranked = db.all<{ id: number }>(
    `SELECT id FROM (
       SELECT id, published_at, bm25(note_search, 4.0, 1.0) AS score
       FROM note_search CROSS JOIN notes ON id = note_search.rowid
       WHERE note_search MATCH ? AND ${LISTED} ORDER BY note_search.rowid DESC LIMIT ${MAX_RANKED}
     ) ORDER BY score, published_at DESC`,
    match,
  );
  const page = ranked.slice(offset, offset + limit);
  const notes = page.flatMap(({ id }) => selectNotes(db, `FROM notes WHERE id = :id AND ${LISTED}`, { id }));
  return { notes, total: ranked.length };
}
