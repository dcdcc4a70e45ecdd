import type { Context } from '../../base/context.js';
import type { Db } from '../../base/db/db.js';
import type { Source } from '../following/source.js';
import { findSource, shownSources } from '../following/store.js';
import { matchExpression } from '../notes/listing/search.js';
import { findPerson } from '../people/store.js';
import { ruleForAuthor } from '../responses/domains.js';
import { useCache } from './cache/cache.js';
import type { Cited, Post } from './post.js';

/** A post, as one source brought it. */
export interface Entry {
  /** Its place in the timeline. */
  id: number;
  source: Source;
  isBoost: boolean;
  post: Post;
}

export interface Selection {
  limit: number;
  /** Only entries with a lower id. */
  before?: number;
  /** Only this one's, even if it is muted. */
  source?: Source;
  /** Only those that have these words. Muted sources are searched too, since the owner asks for it. */
  query?: string;
}

export interface Page {
  entries: Entry[];
  /** `before` for the next page, if there is one. */
  older?: number;
}

interface Row {
  id: number;
  sourceId: number;
  isBoost: number;
  twin: string | null;
}

const COLUMNS = "entry.id, entry.source_id AS sourceId, entry.boost <> '' AS isBoost, entry.twin";

function isShown(table: string): string {
  const among = (ids: string): string => `+${table}.source_id IN (SELECT value FROM json_each(${ids}))`;
  return `iif(${table}.boost = '', ${among(':posting')}, ${among(':boosting')})`;
}

/** A post stays where it first came. Within one feed a page says nothing: some give the same for every item. */
const IS_FIRST = `NOT EXISTS (SELECT 1 FROM entries AS first WHERE first.twin = entry.twin AND first.id < entry.id
  AND (first.source_id <> entry.source_id OR first.key = entry.key) AND ${isShown('first')})`;

function selectRows(db: Db, cache: Db, { limit, before = Number.MAX_SAFE_INTEGER, source, query }: Selection): Row[] {
  const values = { limit: limit + 1, before, source: source?.id, hidesBoosts: Number(source?.hidesBoosts) };
  const isOfSource = "entry.source_id = :source AND (entry.boost = '' OR NOT :hidesBoosts)";
  if (query !== undefined) {
    const match = matchExpression(query);
    // As a float, which is how a number arrives, FTS5 would not seek by it.
    const sql = `SELECT ${COLUMNS} FROM post_search CROSS JOIN entries AS entry ON id = post_search.rowid
      WHERE post_search MATCH :match AND post_search.rowid < CAST(:before AS INTEGER) ${source ? `AND ${isOfSource}` : ''}
      ORDER BY post_search.rowid DESC LIMIT :limit`;
    return match ? cache.all(sql, { ...values, match }) : [];
  }
  const sql = `SELECT ${COLUMNS} FROM entries AS entry
    WHERE id < :before AND ${source ? isOfSource : `${isShown('entry')} AND ${IS_FIRST}`} ORDER BY id DESC LIMIT :limit`;
  return cache.all(sql, { ...values, ...(!source && shownSources(db)) });
}

/** An account's version says more than a feed's, and is kept up to date. */
function postOf(cache: Db, { id, twin }: Row): Post | undefined {
  const best =
    'SELECT id FROM entries WHERE twin = :twin AND is_from_account ORDER BY id = :id DESC, stored_at DESC LIMIT 1';
  const row = cache.get<{ post: string }>(`SELECT post FROM posts WHERE id = coalesce((${best}), :id)`, { id, twin });
  return row && JSON.parse(row.post);
}

function entryOf(db: Db, cache: Db, row: Row): Entry | undefined {
  const isBlocked = ({ author: { account } }: Post): boolean =>
    account !== '' && ruleForAuthor(db, findPerson(db, account), account) === 'blocked';
  const shown = (cited?: Cited): Cited | undefined =>
    cited?.post && isBlocked(cited.post) ? { url: cited.url } : cited;
  const [source, post] = [findSource(db, row.sourceId), postOf(cache, row)];
  if (!source || !post || isBlocked(post)) return undefined;
  const [parent, quote] = [post.parent, post.quote].map(shown);
  return { id: row.id, source, isBoost: row.isBoost === 1, post: { ...post, parent, quote } };
}

/** Newest first. Blocks are applied here, so that they hold at once: a page can be short, and still have a next. */
export function readTimeline(context: Context, selection: Selection): Page {
  const { db } = context;
  return useCache(context, (cache) => {
    const found = selectRows(db, cache, selection);
    const rows = found.slice(0, selection.limit);
    const entries = rows.flatMap((row) => entryOf(db, cache, row) ?? []);
    // A search finds every entry of a post.
    const isRepeat = ({ post }: Entry, at: number): boolean =>
      post.from === 'account' && entries.findIndex((other) => other.post.key === post.key) < at;
    return {
      entries: entries.filter((entry, at) => !isRepeat(entry, at)),
      older: found.length > rows.length ? rows.at(-1)?.id : undefined,
    };
  });
}

export function findEntry(context: Context, id: number): Entry | undefined {
  return useCache(context, (cache) => {
    const row = cache.get<Row>(`SELECT ${COLUMNS} FROM entries AS entry WHERE id = ?`, id);
    return row && entryOf(context.db, cache, row);
  });
}
