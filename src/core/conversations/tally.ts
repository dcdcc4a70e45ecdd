import type { Db } from '../../base/db/db.js';
import { withoutRepeats } from '../responses/repeats.js';
import { isReaction, type StoredResponse } from '../responses/response.js';
import { selectResponses } from '../responses/store.js';
import type { ShownAnswer } from './answers-below.js';

export const REACTION_KINDS = ['like', 'emoji', 'repost', 'bookmark'] as const;
export type ReactionKind = (typeof REACTION_KINDS)[number];
export type Kind = 'reply' | 'mention' | ReactionKind;

/** Replies are those of the whole thread, the owner's too. Reactions are those to the first note. */
export type Tally = Record<Kind, number>;

/** With more responses than this, one that came by two ways counts twice: looking for those would slow a list down. */
const MAX_COMPARED = 500;

type Group = Pick<StoredResponse, 'noteId' | 'type' | 'reaction' | 'via'> & { count: number };

function kindOf({ type, reaction }: Pick<StoredResponse, 'type' | 'reaction'>): Kind {
  return reaction ? 'emoji' : type === 'rsvp' ? 'reply' : type;
}

function groupsUnder(db: Db, noteId: number): Group[] {
  const sql = `SELECT note_id AS noteId, type, reaction, via, count(*) AS count FROM mentions INDEXED BY mentions_tally
    WHERE note_id = ? AND status = 'approved' GROUP BY type, reaction, via`;
  return db.all(sql, noteId);
}

/** Only a bridge's page or a second way can repeat a response. */
function repeatsIn(db: Db, groups: Group[]): StoredResponse[] {
  const total = groups.reduce((sum, { count }) => sum + count, 0);
  const mayRepeat = groups.some(({ via }) => via === 'webmention' || via !== groups[0]?.via);
  if (!mayRepeat || total < 2 || total > MAX_COMPARED) return [];
  const clauses =
    "WHERE note_id = :noteId AND status = 'approved' AND (type, reaction, via) = (:type, :reaction, :via)";
  const responses = groups.flatMap((group) => selectResponses(db, clauses, group));
  const kept = new Set(withoutRepeats(responses));
  return responses.filter((response) => !kept.has(response));
}

/** `answers` are the `answersBelow` the note. */
export function tallyOf(db: Db, noteId: number, answers: ShownAnswer[]): Tally {
  const below = answers.flatMap(({ note }) => groupsUnder(db, note.id)).filter((group) => !isReaction(group));
  const groups = [...groupsUnder(db, noteId), ...below];
  const tally = { reply: answers.length, mention: 0, like: 0, emoji: 0, repost: 0, bookmark: 0 };
  for (const group of groups) tally[kindOf(group)] += group.count;
  for (const repeat of repeatsIn(db, groups)) tally[kindOf(repeat)]--;
  return tally;
}

/** In the order in which they came. */
export function latestReactions(db: Db, noteId: number, kind: ReactionKind, limit: number): StoredResponse[] {
  const clauses = `INDEXED BY mentions_by_note WHERE note_id = :noteId AND status = 'approved' AND type = :type
    AND (reaction <> '') = :isEmoji ORDER BY received_at DESC, id DESC LIMIT :limit`;
  const [type, isEmoji] = kind === 'emoji' ? ['like', 1] : [kind, 0];
  return withoutRepeats(selectResponses(db, clauses, { noteId, type, isEmoji, limit })).reverse();
}
