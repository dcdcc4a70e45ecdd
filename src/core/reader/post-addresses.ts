import type { Context } from '../../base/context.js';
import { nameOfSource } from '../following/source.js';
import { isPlainUrl } from '../responses/plain-url.js';
import { useCache } from './cache/cache.js';
import { type Entry, findEntry } from './timeline.js';
import { pageKey } from './twins.js';

/**
 * The addresses by which a note can name a post, the best first. An account cannot speak for a page on another host,
 * and some feeds give their home page for every post.
 */
export function addressesOf({ post, source }: Entry): string[] {
  const homes = [source.address, source.page].map(pageKey);
  const isOwn = (address: string): boolean => isPlainUrl(address) && !homes.includes(pageKey(address));
  const isBesideKey = URL.parse(post.url)?.origin === URL.parse(post.key)?.origin;
  if (post.from === 'feed' && !isOwn(post.url)) return [];
  const addresses = isBesideKey ? [post.url, post.key] : [post.from === 'account' ? post.key : post.url];
  return [...new Set(addresses.filter(isOwn))];
}

/** By its page, or by its id at its server. */
export function findEntryAt(context: Context, address: string): Entry | undefined {
  const sql = `SELECT id FROM entries WHERE twin = :page OR (key = :address AND is_from_account)
    ORDER BY is_from_account DESC LIMIT 1`;
  const row = useCache(context, (cache) => cache.get<{ id: number }>(sql, { address, page: pageKey(address) }));
  return row && findEntry(context, row.id);
}

export function nameOfAuthor({ post: { author }, source }: Entry): string {
  return author.name || author.handle || nameOfSource(source);
}
