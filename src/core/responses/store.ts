import type { Db } from '../../base/db/db.js';
import { leaveAnswersInPlace } from './answers.js';
import { type Changed, outdateResponses } from './outdating.js';
import { domainOf, type Response, type ResponseStatus, ruledDomain, type StoredResponse } from './response.js';

const DATA_COLUMNS = `source, target, url, type, rsvp, author_name AS authorName, author_url AS authorUrl, title, html,
  published_at AS publishedAt, received_at AS receivedAt, via, account, handle, remote_id AS remoteId, warning, aliases,
  reaction, is_quote AS isQuote, in_reply_to AS inReplyTo, is_own AS isOwn`;
const COLUMNS = `id, note_id AS noteId, status, version, domain, approved_at AS approvedAt, ${DATA_COLUMNS}`;

function select<T extends Response>(db: Db, columns: string, clauses: string, parameters: object): T[] {
  const rows = db.all<T & { aliases: string }>(`SELECT ${columns} FROM mentions ${clauses}`, parameters);
  return rows.map((row) =>
    Object.assign(row, { aliases: JSON.parse(row.aliases), isQuote: Boolean(row.isQuote), isOwn: Boolean(row.isOwn) }),
  );
}

/** `clauses` is the SQL from `WHERE` on. */
export function selectResponses(db: Db, clauses: string, parameters: object): StoredResponse[] {
  return select(db, COLUMNS, clauses, parameters);
}

/** Oldest first. */
export function approvedResponses(db: Db, noteId: number): Response[] {
  return select(db, DATA_COLUMNS, "WHERE note_id = :noteId AND status = 'approved' ORDER BY received_at, id", {
    noteId,
  });
}

export function approvedWithWords(db: Db, noteId: number): StoredResponse[] {
  const clauses = `INDEXED BY mentions_by_note
    WHERE note_id = :noteId AND status = 'approved' AND type IN ('reply', 'rsvp', 'mention') ORDER BY type, received_at, id`;
  return selectResponses(db, clauses, { noteId });
}

/** The newest first. */
export function listResponses(db: Db, status: ResponseStatus, limit: number, offset = 0): StoredResponse[] {
  const clauses = 'WHERE status = :status ORDER BY received_at DESC, id DESC LIMIT :limit OFFSET :offset';
  return selectResponses(db, clauses, { status, limit, offset });
}

export function countResponses(db: Db, status: ResponseStatus): number {
  return db.get<{ count: number }>('SELECT count(*) AS count FROM mentions WHERE status = ?', status)?.count ?? 0;
}

export function findResponse(db: Db, id: number): StoredResponse | undefined {
  return selectResponses(db, 'WHERE id = :id', { id })[0];
}

export function findByAddress(db: Db, noteId: number, url: string): StoredResponse | undefined {
  return selectResponses(db, 'WHERE note_id = :noteId AND url = :url', { noteId, url })[0];
}

/** The Webmention that a page made earlier: the one at the same address, or else the one with the same source. */
export function findRepeated(
  db: Db,
  noteId: number,
  { source, url }: Pick<Response, 'source' | 'url'>,
): StoredResponse | undefined {
  const clauses = `WHERE note_id = :noteId AND via = 'webmention' AND (url = :url OR source = :source)
    ORDER BY url = :url DESC LIMIT 1`;
  return selectResponses(db, clauses, { noteId, source, url })[0];
}

/** Webmentions of a note that say the very same as this one, from the same site. */
export function findIdentical(db: Db, noteId: number, response: Response): StoredResponse[] {
  const clauses = `WHERE note_id = :noteId AND via = 'webmention' AND domain = :domain AND type = :type
    AND author_name = :authorName AND author_url = :authorUrl AND title = :title AND html = :html`;
  return selectResponses(db, clauses, { ...response, noteId, domain: domainOf(response.url) });
}

function toRow(response: Response, status: ResponseStatus): object {
  const { via = 'webmention', account = '', handle = '', remoteId = '', warning = '', aliases = [] } = response;
  const { reaction = '', inReplyTo = '', isQuote = false, isOwn = false } = response;
  const flags = { isQuote: Number(isQuote), isOwn: Number(isOwn) };
  const rest = { reaction, inReplyTo, ...flags, status, domain: ruledDomain(response), now: Date.now() };
  return { ...response, via, account, handle, remoteId, warning, aliases: JSON.stringify(aliases), ...rest };
}

/** Returns its id. */
export function insertResponse(db: Db, noteId: number, response: Response, status: ResponseStatus): number {
  const { lastInsertRowid } = db.run(
    `INSERT INTO mentions (note_id, status, domain, received_at, published_at, type, rsvp, source, target, url,
       author_name, author_url, title, html, via, account, handle, remote_id, warning, aliases, reaction, is_quote,
       in_reply_to, is_own, approved_at)
     VALUES (:noteId, :status, :domain, :receivedAt, :publishedAt, :type, :rsvp, :source, :target, :url,
       :authorName, :authorUrl, :title, :html, :via, :account, :handle, :remoteId, :warning, :aliases, :reaction, :isQuote,
       :inReplyTo, :isOwn, :now)`,
    { ...toRow(response, status), noteId },
  );
  const id = Number(lastInsertRowid);
  if (status === 'approved') outdateResponses(db, [{ id, noteId, type: response.type }]);
  return id;
}

/** A new claim to be another response does not keep the place that the old approval had. */
export function replaceResponse(db: Db, before: StoredResponse, response: Response, status: ResponseStatus): void {
  db.run(
    `UPDATE mentions SET status = :status, former_status = NULL, version = version + 1, domain = :domain, published_at = :publishedAt,
       type = :type, rsvp = :rsvp, source = :source, target = :target, url = :url, author_name = :authorName,
       author_url = :authorUrl, title = :title, html = :html, via = :via, account = :account, handle = :handle,
       remote_id = :remoteId, warning = :warning, aliases = :aliases, reaction = :reaction, is_quote = :isQuote,
       in_reply_to = :inReplyTo, is_own = :isOwn,
       approved_at = iif(status = :status AND aliases = :aliases AND author_url = :authorUrl, approved_at, :now)
     WHERE id = :id`,
    { ...toRow(response, status), id: before.id },
  );
  if (before.status === 'approved' || status === 'approved') outdateResponses(db, [before]);
}

/** `changes` and `condition` are SQL. Returns how many changed. */
export function changeWhere(db: Db, changes: string, condition: string, parameters: object): number {
  const sql = `UPDATE mentions SET ${changes} WHERE ${condition} RETURNING id, note_id AS noteId, type`;
  const rows = db.all<Changed>(sql, parameters);
  outdateResponses(db, rows);
  return rows.length;
}

export function setStatusWhere(db: Db, status: ResponseStatus, condition: string, parameters: object): number {
  const values = { ...parameters, status, now: Date.now() };
  const changes = 'former_status = status, status = :status, approved_at = :now';
  return changeWhere(db, changes, `status <> :status AND ${condition}`, values);
}

export function respondingDomains(db: Db): string[] {
  return db.all<{ domain: string }>('SELECT DISTINCT domain FROM mentions').map(({ domain }) => domain);
}

export function removeResponse(db: Db, response: StoredResponse): void {
  const isAnswered = leaveAnswersInPlace(db, response.id);
  if (isAnswered || response.status === 'approved') outdateResponses(db, [response]);
  db.run('DELETE FROM mentions WHERE id = ?', response.id);
}
