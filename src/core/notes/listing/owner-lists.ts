import type { Db } from '../../../base/db/db.js';
import type { Note, ShownNote } from '../note.js';
import type { PostType } from '../post-type.js';
import { selectNotes, selectShown } from '../store.js';
import { tagKey } from '../tags.js';
import type { NoteState } from '../visibility.js';
import { readWindow, type Window } from './paging.js';
import { matchExpression } from './search.js';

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

export function countByState(db: Db): { state: NoteState; count: number }[] {
  return db.all('SELECT state, count(*) AS count FROM notes GROUP BY state');
}

/** Notes in any state whose source holds `text`, newest first. It reads every note. */
export function notesHolding(db: Db, text: string, limit: number): ShownNote[] {
  return selectShown(db, 'FROM notes WHERE instr(properties, :text) ORDER BY id DESC LIMIT :limit', { text, limit });
}
