import type { Db } from '../../base/db/db.js';
import type { ActivityEvent, EventKind } from './event.js';
import { SHOWN, selectEvents } from './store.js';

export interface LinesWanted {
  kinds: readonly EventKind[];
  /** Only lines whose newest event has a lower id. */
  before: number;
  limit: number;
}

interface Author {
  authorName: string;
  account: string;
  domain: string;
  /** That of their response. */
  type: string;
}

const INDEXED = 'activity INDEXED BY activity_shown';
const OF_KINDS = `${SHOWN} AND kind IN (SELECT value FROM json_each(:kinds))`;
const SINGLE = `SELECT id FROM ${INDEXED} WHERE fold IS NULL AND id < :before AND ${OF_KINDS} ORDER BY id DESC LIMIT +:limit`;
const FOLDED = `SELECT max(id) AS last FROM ${INDEXED} WHERE fold IS NOT NULL AND ${SHOWN} GROUP BY fold HAVING last < :before`;

/** The newest event of each line, the newest first. */
export function listLines(db: Db, wanted: LinesWanted): ActivityEvent[] {
  const clauses = `WHERE id IN (SELECT id FROM (${SINGLE}) UNION ALL ${FOLDED}) AND ${OF_KINDS} ORDER BY id DESC LIMIT +:limit`;
  return selectEvents(db, clauses, { ...wanted, kinds: JSON.stringify(wanted.kinds) });
}

/** The events that share a line, the newest first. */
export function listFold(db: Db, fold: string, before: number, limit: number): ActivityEvent[] {
  const clauses = `WHERE fold = :fold AND id < :before AND ${SHOWN} ORDER BY id DESC LIMIT +:limit`;
  return selectEvents(db, clauses, { fold, before, limit });
}

/** Who made the newest responses on a line. */
export function authorsInFold(db: Db, fold: string, limit: number): Author[] {
  const sql = `SELECT author_name AS authorName, mentions.account, domain, type FROM ${INDEXED}
    CROSS JOIN mentions ON mentions.id = response_id WHERE fold = ? AND ${SHOWN} ORDER BY activity.id DESC LIMIT +?`;
  return db.all(sql, fold, limit);
}

export function countFold(db: Db, fold: string): { total: number; withEmoji: number } {
  const sql = `SELECT count(*) AS total, count(*) FILTER (WHERE kind = 'reaction') AS withEmoji FROM ${INDEXED}
    WHERE fold = ? AND ${SHOWN}`;
  return db.get(sql, fold) ?? { total: 0, withEmoji: 0 };
}

export function hasEventsOf(db: Db, kinds: readonly EventKind[]): boolean {
  const sql = `SELECT 1 FROM activity INDEXED BY activity_by_kind WHERE ${OF_KINDS}`;
  return db.get(sql, { kinds: JSON.stringify(kinds) }) !== undefined;
}
