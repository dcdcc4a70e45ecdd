import type { Db } from '../../../../base/db/db.js';
import type { NoteState } from '../../../../core/notes/visibility.js';

export const REACTIONS = ['like', 'repost', 'bookmark'] as const;
export type Reaction = (typeof REACTIONS)[number];

export interface ReactionNote {
  id: number;
  reaction: Reaction;
  state: NoteState;
}

/** Spelled as in its index. */
const SUBJECT = `rtrim(coalesce(properties ->> ('$."' || post_type || '-of"[0].properties.url[0]'),
  properties ->> ('$."' || post_type || '-of"[0]')), '/')`;

export const REACTIONS_SQL = `SELECT id, post_type AS reaction, state FROM notes INDEXED BY notes_by_subject
  WHERE post_type IN ('like', 'repost', 'bookmark') AND ${SUBJECT} IN (SELECT rtrim(value, '/') FROM json_each(?))`;

/** The owner's notes, in any state and wherever they were written, that like, repost or bookmark these addresses. */
export function reactionsTo(db: Db, addresses: string[]): ReactionNote[] {
  return db.all(REACTIONS_SQL, JSON.stringify(addresses));
}

export function isStanding({ state }: ReactionNote): boolean {
  return state !== 'deleted' && state !== 'draft';
}
