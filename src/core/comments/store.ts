import type { Db } from '../../base/db/db.js';
import type { StoredResponse } from '../responses/response.js';
import { removeResponse, selectResponses } from '../responses/store.js';

/** The comments that wait under one note. `upTo` is the id of the newest. */
export interface Waiting {
  noteId: number;
  count: number;
  upTo: number;
}

/** The note with the most comes first. */
export function waitingComments(db: Db): Waiting[] {
  return db.all(`SELECT note_id AS noteId, count(*) AS count, max(id) AS upTo FROM mentions INDEXED BY mentions_pending
    WHERE status = 'pending' AND via = 'comment' GROUP BY note_id ORDER BY count DESC, upTo DESC`);
}

const MATCHING = `WHERE via = 'comment'
  AND (:search = '' OR instr(lower(author_name || ' ' || author_url || ' ' || html), lower(:search)))`;

/** The newest first, of those that have `search` in their name, address or words. */
export function listComments(db: Db, search: string, limit: number, offset: number): StoredResponse[] {
  return selectResponses(db, `${MATCHING} ORDER BY id DESC LIMIT :limit OFFSET :offset`, { search, limit, offset });
}

export function countComments(db: Db, search: string): number {
  return db.get<{ count: number }>(`SELECT count(*) AS count FROM mentions ${MATCHING}`, { search })?.count ?? 0;
}

function removeWhere(db: Db, condition: string, parameters: object): Promise<number> {
  return db.write(() => {
    const comments = selectResponses(db, `WHERE via = 'comment' AND ${condition}`, parameters);
    for (const comment of comments) removeResponse(db, comment);
    return comments.length;
  });
}

export async function deleteComment(db: Db, id: number): Promise<void> {
  await removeWhere(db, 'id = :id', { id });
}

/** Spares what came after `upTo`, which the owner has not been told of. With no `noteId`, it is under every note. */
export function deleteWaitingComments(db: Db, upTo: number, noteId: number | null): Promise<number> {
  const condition = "status = 'pending' AND id <= :upTo AND note_id = coalesce(:noteId, note_id)";
  return removeWhere(db, condition, { upTo, noteId });
}
