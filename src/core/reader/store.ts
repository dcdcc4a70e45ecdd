// Each of these takes the cache, and those that change it run inside `writeCache`.
import type { Db } from '../../base/db/db.js';
import { unescapeHtml } from '../../base/text.js';
import type { Source } from '../following/source.js';
import { signedNames } from '../notes/listing/signed-names.js';
import { indexedText, wordsOf } from '../notes/listing/words.js';
import type { Cited, Post } from './post.js';
import { twinKey } from './twins.js';

/** In characters. The rest of a long article would cost more room than it is worth. */
const MAX_INDEXED = 20_000;
const INLINE_TAG = /<\/?(a|b|code|em|i|span|strong|su[bp])\b[^<>]*>/g;

export interface Arrival {
  /** It has been through `cleanPost`. */
  post: Post;
  /** Given if the source only passed it on. */
  boost?: { id: string; at: number };
}

function searchableText({ author, title, warning, html, attachments, poll, quote }: Post): string {
  const words = unescapeHtml(html.replace(INLINE_TAG, '').replace(/<[^<>]*>/g, ' '));
  const labels = [...attachments.map(({ alt }) => alt), ...(poll?.options.map(({ name }) => name) ?? [])];
  const quoted = quote?.post && searchableText(quote.post);
  return [author.name, author.handle, title, warning, ...labels, words, quoted].join(' ').slice(0, MAX_INDEXED);
}

function writePost(cache: Db, id: number, post: Post): void {
  const json = JSON.stringify(post);
  if (cache.get('SELECT 1 FROM posts WHERE id = ? AND post = ?', id, json)) return;
  cache.run('DELETE FROM posts WHERE id = ?', id);
  const [parent, quote] = [post.parent, post.quote].map((cited) => cited?.post?.key ?? null);
  cache.run('INSERT INTO posts VALUES (:id, :parent, :quote, :json)', { id, parent, quote, json });
  const text = searchableText(post);
  const words = indexedText([...wordsOf(text), ...signedNames(text).map(({ token }) => token)]);
  cache.run('INSERT INTO post_search (rowid, words) VALUES (?, ?)', id, words);
}

function placeAtTop(cache: Db): number {
  return Math.max(Date.now(), (cache.get<{ id: number | null }>('SELECT max(id) AS id FROM entries')?.id ?? 0) + 1);
}

function placeAt(cache: Db, time: number): number {
  let id = Math.max(1, Math.min(Math.trunc(time), Date.now()));
  while (cache.get('SELECT 1 FROM entries WHERE id = ?', id)) id++;
  return id;
}

/**
 * Stores what a source brought, and gives the number of new entries. A post that it brought before is amended where
 * it stands. News go to the top, however old they say they are, so that none lands below where the owner stopped.
 * What `isFilledIn`, as on following, goes where its date puts it.
 */
export function storePosts(cache: Db, source: Source, arrivals: Arrival[], { isFilledIn = false } = {}): number {
  const timeOf = ({ post, boost }: Arrival): number => boost?.at ?? post.publishedAt;
  let added = 0;
  // Of those with one date, a source lists the latest first.
  for (const arrival of arrivals.toReversed().sort((one, other) => timeOf(one) - timeOf(other))) {
    const { post, boost } = arrival;
    const sql = "SELECT id FROM entries WHERE key = ? AND source_id = ? AND (boost <> '') = ?";
    const known = cache.get<{ id: number }>(sql, post.key, source.id, boost ? 1 : 0);
    const id = known?.id ?? (isFilledIn ? placeAt(cache, timeOf(arrival)) : placeAtTop(cache));
    cache.run(
      `INSERT INTO entries VALUES (:id, :source, :key, :boost, :isFromAccount, :twin, :now)
       ON CONFLICT DO UPDATE SET boost = :boost, twin = :twin`,
      {
        id,
        source: source.id,
        key: post.key,
        boost: boost?.id ?? '',
        isFromAccount: Number(post.from === 'account'),
        twin: twinKey(post, source),
        now: Date.now(),
      },
    );
    writePost(cache, id, post);
    if (!known) added++;
  }
  return added;
}

/** An account's post by its id, whoever brought it. */
export function findAccountPost(cache: Db, key: string): Post | undefined {
  const sql = 'SELECT post FROM entries JOIN posts USING (id) WHERE key = ? AND is_from_account';
  const row = cache.get<{ post: string }>(sql, key);
  return row && JSON.parse(row.post);
}

export function findSourcePost(cache: Db, source: Source, key: string): Post | undefined {
  const sql = 'SELECT post FROM entries JOIN posts USING (id) WHERE key = ? AND source_id = ?';
  const row = cache.get<{ post: string }>(sql, key, source.id);
  return row && JSON.parse(row.post);
}

/** Whether an account's post is here in any way, if only as a parent or a quote. */
export function holdsPost(cache: Db, key: string): boolean {
  const sql = `SELECT 1 FROM entries WHERE key = :key AND is_from_account
    UNION ALL SELECT 1 FROM posts WHERE parent_key = :key OR quote_key = :key`;
  return cache.get(sql, { key }) !== undefined;
}

function replaceCopies(cache: Db, key: string, copy: Post | undefined): void {
  const replaced = (cited?: Cited): Cited | undefined =>
    cited?.post?.key === key
      ? { url: cited.url, post: copy?.isPrivate === cited.post.isPrivate ? copy : undefined }
      : cited;
  const sql = 'SELECT id, post FROM posts WHERE parent_key = :key OR quote_key = :key';
  for (const row of cache.all<{ id: number; post: string }>(sql, { key })) {
    const post: Post = JSON.parse(row.post);
    writePost(cache, row.id, { ...post, parent: replaced(post.parent), quote: replaced(post.quote) });
  }
}

/** An edit of an account's post: wherever it stands, also as a boost, a parent or a quote. */
export function amendPost(cache: Db, post: Post): void {
  const sql = 'SELECT id FROM entries WHERE key = ? AND is_from_account';
  for (const { id } of cache.all<{ id: number }>(sql, post.key)) writePost(cache, id, post);
  replaceCopies(cache, post.key, { ...post, parent: undefined, quote: undefined });
}

/** The deletion of an account's post, likewise. What a feed brought of it goes too. */
export function withdrawPost(cache: Db, key: string): void {
  const twins = 'SELECT twin FROM entries WHERE key = :key AND is_from_account';
  cache.run(`DELETE FROM entries WHERE twin IN (${twins}) AND (key = :key OR NOT is_from_account)`, { key });
  replaceCopies(cache, key, undefined);
}

export function withdrawBoost(cache: Db, source: Source, boostId: string): void {
  cache.run("DELETE FROM entries WHERE boost = ? AND boost <> '' AND +source_id = ?", boostId, source.id);
}
