import type { Db } from '../../../base/db/db.js';
import type { Note } from '../note.js';
import { selectNotes } from '../store.js';
import { LISTED } from '../visibility.js';
import { signedNames } from './signed-names.js';
import { INDEXED_START, startToken, wordsOf } from './words.js';

export const MAX_QUERY_LENGTH = 200;
const MAX_TERMS = 12;
/** Each word costs a walk through the notes that have it. These bound `a-b-c-…` and `の` typed a hundred times. */
const MAX_WORDS = 16;
const MAX_REPEATS = 2;
/** Ranking costs time for each match, so a very common word is ranked among its latest matches only. */
export const MAX_RANKED = 2000;
/** Weighing counts all notes that have each word, and finding whole words is a second search. Long queries do without. */
const MAX_WEIGHED_WORDS = 3;
const MAX_WHOLE_WORDS = 5;

/** `C++` is one word of the index. `C++17` is the words `c 17`, in a note that has `C++`. */
function runsIn(typed: string): string[][] {
  const words = wordsOf(typed);
  // The signs in addresses are not indexed.
  if (/\w\.\w+\//.test(typed)) return [words];
  // A dot between two words only joins them.
  const names = signedNames(typed)
    .filter(({ start }) => !/\w\.$/.test(typed.slice(0, start + 1)))
    .map(({ token }) => [token]);
  return names.length === words.length ? names : [words, ...names];
}

/** Each term is a run of words that must stand together: `don't`, or the characters of `東京`. */
export function termsOf(query: string): string[][] {
  // The index has addresses without their scheme, and people type them with or without `www.`.
  const typed = query.slice(0, MAX_QUERY_LENGTH).replace(/\bhttps?:\/\/(www\.)?|\bwww\.(?=\S)/gi, '');
  const terms: string[][] = [];
  const counted: string[] = [];
  for (const words of typed.split(/\s+/).flatMap(runsIn)) {
    const term: string[] = [];
    for (const word of words) {
      const repeats = counted.length + 1 - new Set([...counted, word]).size;
      if (counted.length === MAX_WORDS || repeats > MAX_REPEATS) break;
      counted.push(word);
      term.push(word);
    }
    if (term.length > 0) terms.push(term);
  }
  return terms.slice(0, MAX_TERMS);
}

/** Words hold no quotes, so nothing in them is syntax. */
const whole = (words: string[]): string => `"${words.join(' ')}"`;

function wholeOrStart(words: string[], index: number, terms: string[][]): string {
  const last = words.at(-1) ?? '';
  const start = whole([startToken(last)]);
  if (last.length > INDEXED_START) return `${whole(words)}*`;
  // In a whole sentence, a short word before the end is one of the commonest, and was not cut short.
  if (terms.length > MAX_WHOLE_WORDS && last.length <= 3 && index < terms.length - 1) return whole(words);
  if (words.length === 1) return `(${whole(words)} OR ${start})`;
  // Starts have no place in the text, so these words need not stand together. That is slow, and wrong for `don't`.
  const isCutShort = terms.length === 1 && words.length <= 3 && last.length >= 3;
  return isCutShort ? `(${whole(words)} OR (${whole(words.slice(0, -1))} AND ${start}))` : whole(words);
}

const allOf = (parts: string[]): string => [...new Set(parts)].join(' AND ');

/** An FTS5 query for all the terms, each of which may end within a word. Empty if there are none. */
export function matchExpression(query: string): string {
  return allOf(termsOf(query).map(wholeOrStart));
}

function latestMatches(db: Db, match: string, isWeighed: boolean): number[] {
  const sql = `SELECT id FROM (
      SELECT id, published_at, ${isWeighed ? 'bm25(note_search, 4.0, 1.0)' : '0'} AS score
      FROM note_search CROSS JOIN notes INDEXED BY notes_in_brief ON id = note_search.rowid
      WHERE note_search MATCH ? AND ${LISTED} ORDER BY note_search.rowid DESC LIMIT ${MAX_RANKED}
    ) ORDER BY score, published_at DESC`;
  return db.all<{ id: number }>(sql, match).map(({ id }) => id);
}

/** Public notes that have all the words. Those with the whole words come first, and among them the best. */
export function searchNotes(db: Db, query: string, offset: number, limit: number): { notes: Note[]; total: number } {
  const terms = termsOf(query);
  if (terms.length === 0) return { notes: [], total: 0 };
  const { length } = terms.flat();
  const isWeighed = length <= MAX_WEIGHED_WORDS;
  const [exact, loose] = [allOf(terms.map(whole)), allOf(terms.map(wholeOrStart))];
  const first = length <= MAX_WHOLE_WORDS && exact !== loose ? latestMatches(db, exact, isWeighed) : [];
  const rest = first.length < MAX_RANKED ? latestMatches(db, loose, isWeighed) : [];
  const ranked = [...new Set([...first, ...rest])].slice(0, MAX_RANKED);
  const page = ranked.slice(offset, offset + limit);
  const notes = page.flatMap((id) => selectNotes(db, `FROM notes WHERE id = :id AND ${LISTED}`, { id }));
  return { notes, total: ranked.length };
}
