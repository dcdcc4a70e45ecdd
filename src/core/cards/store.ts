import { hash } from 'node:crypto';
import type { Db } from '../../base/db/db.js';
import type { Card, CardText } from './card.js';

/** `removed`: by the owner, so it is not fetched again unasked. */
export const CARD_STATES = ['shown', 'unreadable', 'removed'] as const;
export type CardState = (typeof CARD_STATES)[number];

export interface StoredCard extends Card {
  id: number;
  state: CardState;
  checkedAt: number;
  /** Why the last try to read the page failed. */
  problem: string;
}

type Row = Omit<StoredCard, 'isVideo'> & { isVideo: number };

const COLUMNS = `id, url, state, checked_at AS checkedAt, problem, title, author, excerpt, is_video AS isVideo,
  thumbnail_name AS thumbnail`;
const NO_TEXT: CardText = { title: '', author: '', excerpt: '', isVideo: false };

function fromRow(row: Row): StoredCard {
  return { ...row, isVideo: row.isVideo === 1 };
}

export function findCard(db: Db, url: string): StoredCard | undefined {
  const row = db.get<Row>(`SELECT ${COLUMNS} FROM cards WHERE url = ?`, url);
  return row && fromRow(row);
}

/** The latest first. For the next batch, pass the id of the last card as `before`. */
export function listCards(
  db: Db,
  page: { limit: number; state?: CardState; before?: number; offset?: number },
): StoredCard[] {
  const { limit, state = null, before = Number.MAX_SAFE_INTEGER, offset = 0 } = page;
  const sql = `SELECT ${COLUMNS} FROM cards WHERE id < :before AND state = coalesce(:state, state)
    ORDER BY id DESC LIMIT :limit OFFSET :offset`;
  return db.all<Row>(sql, { before, state, limit, offset }).map(fromRow);
}

export function countCards(db: Db, state: CardState): number {
  return db.get<{ count: number }>('SELECT count(*) AS count FROM cards WHERE state = ?', state)?.count ?? 0;
}

export function shownCardAddresses(db: Db): string[] {
  return db.all<{ url: string }>("SELECT url FROM cards WHERE state = 'shown'").map(({ url }) => url);
}

export function findThumbnail(db: Db, name: string): Buffer | undefined {
  return db.get<{ thumbnail: Buffer }>('SELECT thumbnail FROM cards WHERE thumbnail_name = ?', name)?.thumbnail;
}

export interface NewCard {
  state: CardState;
  text?: CardText;
  thumbnail?: Buffer;
  problem?: string;
}

/** Replaces all that is known of an address. The notes that give it have to be derived again. */
export function storeCard(db: Db, url: string, { state, text = NO_TEXT, thumbnail, problem = '' }: NewCard): void {
  db.run(
    `INSERT OR REPLACE INTO cards
       (id, url, state, checked_at, problem, title, author, excerpt, is_video, thumbnail_name, thumbnail)
     VALUES ((SELECT id FROM cards WHERE url = :url), :url, :state, :now, :problem, :title, :author, :excerpt,
       :isVideo, :name, :thumbnail)`,
    {
      ...text,
      url,
      state,
      problem,
      now: Date.now(),
      isVideo: Number(text.isVideo),
      name: thumbnail ? `${hash('sha256', thumbnail).slice(0, 24)}.jpg` : null,
      thumbnail: thumbnail ?? null,
    },
  );
}

/** A card that shows already outlasts a failed try to refresh it. */
export function recordProblem(db: Db, url: string, problem: string): void {
  const sql = `INSERT INTO cards (url, state, checked_at, problem) VALUES (?, 'unreadable', ?, ?)
    ON CONFLICT (url) DO UPDATE SET checked_at = excluded.checked_at, problem = excluded.problem`;
  db.run(sql, url, Date.now(), problem);
}

export function hasCardsToReview(db: Db): boolean {
  return db.get('SELECT 1 FROM cards_to_review LIMIT 1') !== undefined;
}

/** Some of the cards that an earlier release stored. Each is given once. */
export function takeCardsToReview(db: Db, limit: number): StoredCard[] {
  const ids = 'SELECT card_id FROM cards_to_review ORDER BY card_id LIMIT ?';
  const cards = db.all<Row>(`SELECT ${COLUMNS} FROM cards WHERE id IN (${ids})`, limit).map(fromRow);
  db.run(`DELETE FROM cards_to_review WHERE card_id IN (${ids})`, limit);
  return cards;
}

/** Records the addresses in a note that can show a card. A card that no note has a place for is dropped. */
export function placeCards(db: Db, noteId: number, urls: string[]): void {
  const sql = 'DELETE FROM note_cards WHERE note_id = ? AND url NOT IN (SELECT value FROM json_each(?))';
  db.run(sql, noteId, JSON.stringify(urls));
  for (const url of urls) db.run('INSERT OR IGNORE INTO note_cards (note_id, url) VALUES (?, ?)', noteId, url);
}

/** The ids of the notes, in any state, that have a place for this card. The latest first. */
export function notesWithCard(db: Db, url: string): number[] {
  const sql = 'SELECT note_id AS id FROM note_cards WHERE url = ? ORDER BY note_id DESC';
  return db.all<{ id: number }>(sql, url).map(({ id }) => id);
}
