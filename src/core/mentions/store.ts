import type { Db } from '../../base/db/db.js';
import { domainOf, type Mention, type MentionStatus, type MentionType, type StoredMention } from './mention.js';

const DATA_COLUMNS = `source, target, url, type, rsvp, author_name AS authorName, author_url AS authorUrl, title, html,
  published_at AS publishedAt, received_at AS receivedAt`;
const COLUMNS = `id, note_id AS noteId, status, version, domain, ${DATA_COLUMNS}`;

/** Oldest first. */
export function approvedMentions(db: Db, noteId: number): Mention[] {
  const sql = `SELECT ${DATA_COLUMNS} FROM mentions WHERE note_id = ? AND status = 'approved' ORDER BY received_at, id`;
  return db.all(sql, noteId);
}

/** How many approved mentions of each type a note has. */
export function approvedCounts(db: Db, noteId: number): { type: MentionType; count: number }[] {
  const sql = "SELECT type, count(*) AS count FROM mentions WHERE note_id = ? AND status = 'approved' GROUP BY type";
  return db.all(sql, noteId);
}

export function latestApproved(db: Db, noteId: number, type: MentionType, limit: number): StoredMention[] {
  const sql = `SELECT ${COLUMNS} FROM mentions WHERE note_id = ? AND status = 'approved' AND type = ?
    ORDER BY received_at DESC, id DESC LIMIT ?`;
  return db.all(sql, noteId, type, limit);
}

/** The newest first. */
export function listMentions(db: Db, status: MentionStatus, limit: number, offset = 0): StoredMention[] {
  const sql = `SELECT ${COLUMNS} FROM mentions WHERE status = ? ORDER BY received_at DESC, id DESC LIMIT ? OFFSET ?`;
  return db.all(sql, status, limit, offset);
}

export function countMentions(db: Db, status: MentionStatus, domain?: string): number {
  const sql = 'SELECT count(*) AS count FROM mentions WHERE status = ?';
  const row =
    domain === undefined
      ? db.get<{ count: number }>(sql, status)
      : db.get<{ count: number }>(`${sql} AND domain = ?`, status, domain);
  return row?.count ?? 0;
}

export function findMention(db: Db, id: number): StoredMention | undefined {
  return db.get(`SELECT ${COLUMNS} FROM mentions WHERE id = ?`, id);
}

/** The mention that a page made earlier: the one at the same address, or else the one with the same source. */
export function findRepeated(
  db: Db,
  noteId: number,
  { source, url }: Pick<Mention, 'source' | 'url'>,
): StoredMention | undefined {
  const sql = `SELECT ${COLUMNS} FROM mentions WHERE note_id = :noteId AND (url = :url OR source = :source)
    ORDER BY url = :url DESC LIMIT 1`;
  return db.get(sql, { noteId, source, url });
}

/** Mentions of a note that say the very same as this one, from the same site. */
export function findIdentical(db: Db, noteId: number, mention: Mention): StoredMention[] {
  const sql = `SELECT ${COLUMNS} FROM mentions WHERE note_id = :noteId AND domain = :domain AND type = :type
    AND author_name = :authorName AND author_url = :authorUrl AND title = :title AND html = :html`;
  return db.all(sql, { ...mention, noteId, domain: domainOf(mention.url) });
}

export function insertMention(db: Db, noteId: number, mention: Mention, status: MentionStatus): void {
  db.run(
    `INSERT INTO mentions (note_id, status, domain, received_at, published_at, type, rsvp, source, target, url,
       author_name, author_url, title, html)
     VALUES (:noteId, :status, :domain, :receivedAt, :publishedAt, :type, :rsvp, :source, :target, :url,
       :authorName, :authorUrl, :title, :html)`,
    { ...mention, noteId, status, domain: domainOf(mention.url) },
  );
}

export function replaceMention(db: Db, id: number, mention: Mention, status: MentionStatus): void {
  db.run(
    `UPDATE mentions SET status = :status, version = version + 1, domain = :domain, published_at = :publishedAt,
       type = :type, rsvp = :rsvp, source = :source, target = :target, url = :url, author_name = :authorName,
       author_url = :authorUrl, title = :title, html = :html
     WHERE id = :id`,
    { ...mention, id, status, domain: domainOf(mention.url) },
  );
}

export function setStatus(db: Db, id: number, status: MentionStatus): void {
  db.run('UPDATE mentions SET status = ? WHERE id = ?', status, id);
}

export function setStatusOfDomain(db: Db, domain: string, from: MentionStatus, to: MentionStatus): void {
  db.run('UPDATE mentions SET status = ? WHERE domain = ? AND status = ?', to, domain, from);
}

export function mentioningDomains(db: Db): string[] {
  return db.all<{ domain: string }>('SELECT DISTINCT domain FROM mentions').map(({ domain }) => domain);
}

export function removeMention(db: Db, id: number): void {
  db.run('DELETE FROM mentions WHERE id = ?', id);
}
