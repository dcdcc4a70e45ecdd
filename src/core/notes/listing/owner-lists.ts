import type { Db } from '../../../base/db/db.js';
import type { Note, ShownNote } from '../note.js';
import type { PostType } from '../post-type.js';
import { findNote, selectNotes, selectShown } from '../store.js';
import { tagKey } from '../tags.js';
import { NOTE_STATES, type NoteState } from '../visibility.js';
import { readWindow, type Window } from './paging.js';
import { matchExpression } from './search.js';
import { tagToken } from './words.js';

export interface OwnerFilter {
  /** Default: all but the deleted. */
  states?: readonly NoteState[];
  postType?: PostType;
  isPage?: boolean;
  /** Without what a tap makes: likes, reposts, bookmarks and unlisted answers. */
  isWriting?: boolean;
  /** The name of a property that the note must have. */
  withProperty?: string;
  tag?: string;
  /** Plain words, as in the public search. */
  search?: string;
}

type Query = OwnerFilter & Window & { offset?: number };

/** How many notes, from the cursor on, are tried for a word or tag before all of its notes are. */
export const NEARBY = 2000;

const BRIEF = 'notes INDEXED BY notes_in_brief';
const IS_WRITING = `(state = 'draft' OR (post_type NOT IN ('like', 'repost', 'bookmark')
  AND NOT (post_type = 'reply' AND state = 'unlisted')))`;

function conditionsOf({ states, postType, isPage, isWriting, withProperty }: OwnerFilter): string {
  const conditions = [
    !states && "state <> 'deleted'",
    states?.length === 1 && 'state = :state',
    states && states.length !== 1 && 'state IN (SELECT value FROM json_each(:states))',
    postType && 'post_type = :postType',
    isPage !== undefined && `post_type ${isPage ? '=' : '<>'} 'page'`,
    isWriting && IS_WRITING,
    withProperty && 'EXISTS (SELECT 1 FROM json_each(notes.properties) WHERE key = :withProperty)',
  ];
  return conditions.filter(Boolean).join(' AND ');
}

/**
 * A common word has a page of matches among the nearest notes, and a rare one has few enough to sort. Neither way
 * reads a note, only indexes.
 */
function ownerIds(db: Db, query: Query, match: string | undefined): number[] {
  const { states, postType, withProperty, before, after, limit } = query;
  const tag = query.tag && tagKey(query.tag);
  const values = { state: states?.[0], states: JSON.stringify(states), postType, withProperty, tag, match };
  const conditions = conditionsOf(query);
  const ids = (sql: string, parameters: object): number[] =>
    db.all<{ id: number }>(sql, { ...values, ...parameters }).map(({ id }) => id);
  const read = (source: string, count: number, [time, id] = ['notes.published_at', 'id']): number[] =>
    readWindow(
      (clauses, parameters) => ids(`SELECT id ${clauses}`, parameters),
      { source, time, id },
      { before, after, limit: count },
    );

  const nearby = read(`FROM notes WHERE ${conditions}`, tag || match ? NEARBY : limit);
  if (nearby.length === 0 || (!tag && !match)) return nearby;
  const among = 'SELECT value FROM json_each(:nearby)';
  const hits = new Set(
    ids(
      match
        ? `SELECT rowid AS id FROM note_search
           WHERE note_search MATCH :match AND rowid BETWEEN :low AND :high AND +rowid IN (${among})`
        : `SELECT note_id AS id FROM note_tags WHERE +tag = :tag AND note_id IN (${among})`,
      // As integers, or FTS5 ignores the bounds.
      { nearby: JSON.stringify(nearby), low: BigInt(Math.min(...nearby)), high: BigInt(Math.max(...nearby)) },
    ),
  );
  const found = nearby.filter((id) => hits.has(id));
  if (found.length >= limit || nearby.length < NEARBY) return after ? found.slice(-limit) : found.slice(0, limit);
  if (!match) {
    const source = `FROM note_tags INDEXED BY note_tags_by_tag CROSS JOIN ${BRIEF} ON id = note_id WHERE tag = :tag`;
    return read(`${source} AND ${conditions}`, limit, ['note_tags.published_at', 'note_id']);
  }
  const [cursor, beyond, direction] = after ? [after, '>', 'ASC'] : [before, '<', 'DESC'];
  // Ids mostly follow dates, so in this order the first matches are the best, and the sorter turns the rest away.
  const sorted = ids(
    `SELECT id FROM (SELECT rowid AS hit FROM note_search WHERE note_search MATCH :match ORDER BY rowid ${direction} LIMIT -1)
     CROSS JOIN ${BRIEF} ON id = hit
     WHERE ${conditions} ${cursor ? `AND (published_at, id) ${beyond} (:publishedAt, :id)` : ''}
     ORDER BY published_at ${direction}, id ${direction} LIMIT +:limit`,
    { publishedAt: cursor?.publishedAt, id: cursor?.id, limit },
  );
  return after ? sorted.reverse() : sorted;
}

/** What the owner sees, in the admin and through Micropub, newest first. `offset` does not go with a cursor. */
export function ownerNotes(db: Db, query: Query): Note[] {
  const { search, tag, limit, offset = 0 } = query;
  const words = search?.trim() ? matchExpression(search) : undefined;
  if (words === '') return [];
  const match = words && tag ? `${words} AND "${tagToken(tagKey(tag))}"` : words;
  return db.read(() =>
    ownerIds(db, { ...query, limit: limit + offset }, match)
      .slice(offset)
      .flatMap((id) => findNote(db, id) ?? []),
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

/** SQLite counts a whole table much faster than a part, and most notes are public. */
export function countByState(db: Db): { state: NoteState; count: number }[] {
  const count = (sql: string, ...values: string[]): number => db.get<{ count: number }>(sql, ...values)?.count ?? 0;
  return db.read(() => {
    const hidden = NOTE_STATES.filter((state) => state !== 'public').map((state) => ({
      state,
      count: count('SELECT count(*) AS count FROM notes WHERE state = ?', state),
    }));
    const rest = hidden.reduce((left, part) => left - part.count, count('SELECT count(*) AS count FROM notes'));
    return [{ state: 'public' as const, count: rest }, ...hidden].filter((part) => part.count > 0);
  });
}

/** Notes in any state whose source holds `text`, newest first. It reads every note. */
export function notesHolding(db: Db, text: string, limit: number): ShownNote[] {
  return selectShown(db, 'FROM notes WHERE instr(properties, :text) ORDER BY id DESC LIMIT +:limit', { text, limit });
}
