import type { Db } from '../../base/db/db.js';
import { advanceGeneration, outdateRoute } from '../../base/db/generation.js';
import { type Addressed, permalinkRoute } from '../notes/permalinks.js';
import { isReaction, type StoredResponse } from './response.js';

export type Changed = Pick<StoredResponse, 'id' | 'noteId' | 'type'>;

/** Outdates the pages that responses are under, and with them the threads and lists that draw on those. */
export function outdateNotes(db: Db, responses: Pick<Changed, 'noteId'>[]): void {
  for (const id of new Set(responses.map(({ noteId }) => noteId))) {
    const note = db.get<Addressed>('SELECT slug, post_type AS postType FROM notes WHERE id = ?', id);
    if (note) outdateRoute(db, permalinkRoute(note));
  }
}

function isRepliedTo(db: Db, response: Changed): boolean {
  const sql = 'SELECT 1 FROM response_addresses JOIN reply_addresses USING (address) WHERE response_id = ?';
  return !isReaction(response) && db.get(sql, response.id) !== undefined;
}

/** A response that the owner has answered also shows wherever that answer does, which can be any list or feed. */
export function outdateResponses(db: Db, responses: Changed[]): void {
  if (responses.some((response) => isRepliedTo(db, response))) advanceGeneration(db);
  outdateNotes(db, responses);
}
