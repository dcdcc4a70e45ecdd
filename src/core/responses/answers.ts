import type { Db } from '../../base/db/db.js';

/** One of the owner's notes, in any state, that answers a response under the note `noteId`. */
export interface Answer {
  answerId: number;
  noteId: number;
  /** Null once that response has been removed. */
  responseId: number | null;
}

/**
 * No stranger may draw an unlisted note into a thread by giving a response the address that it replies to. So a note
 * answers a response that is approved, or that came before it. For an address that is only claimed, it takes both.
 */
const TO_RESPONSES = `SELECT reply.note_id AS answerId, target.note_id AS noteId, response_id AS responseId
  FROM response_addresses AS target JOIN reply_addresses AS reply USING (address)
  WHERE (SELECT status = 'approved' FROM mentions WHERE id = response_id)
    + ((SELECT received_at FROM mentions WHERE id = response_id) <= (SELECT created_at FROM notes WHERE id = reply.note_id))
    > is_claim`;
const TO_REMOVED = 'SELECT note_id, left_under, NULL FROM reply_addresses';

/** The answers to the responses under a note. */
export function answersUnder(db: Db, noteId: number): Answer[] {
  const sql = `${TO_RESPONSES} AND target.note_id = :noteId UNION ALL ${TO_REMOVED} WHERE left_under = :noteId`;
  return db.all(sql, { noteId });
}

/** What a note answers. One page can have responded to several notes. */
export function answeredBy(db: Db, answerId: number): Answer[] {
  const removed = `${TO_REMOVED} WHERE note_id = :answerId AND left_under IS NOT NULL`;
  return db.all(`${TO_RESPONSES} AND reply.note_id = :answerId UNION ALL ${removed}`, { answerId });
}

export function answersTo(db: Db, responseId: number): Answer[] {
  return db.all(`${TO_RESPONSES} AND response_id = ?`, responseId);
}

/** Call it before a response is removed, so that its answers stay in their conversation. False if it has none. */
export function leaveAnswersInPlace(db: Db, responseId: number): boolean {
  const sql = `UPDATE reply_addresses SET left_under = :noteId
    WHERE note_id = :answerId AND address IN (SELECT address FROM response_addresses WHERE response_id = :responseId)`;
  const answers = answersTo(db, responseId);
  for (const answer of answers) db.run(sql, answer);
  return answers.length > 0;
}
