import type { Db } from '../../base/db/db.js';
import { isWebUrl } from '../../base/http/urls.js';
import { oneLine } from '../../base/text.js';
import { type Properties, valuesOf } from './properties.js';

export const MAX_TAG_LENGTH = 100;
export const MAX_TAGS = 100;
/** Marks that are part of the spelling of a word: in Ukrainian, Japanese, Catalan, Hebrew, Indic scripts and Tibetan. */
export const TAG_JOINERS = "'・･゠·׳״־\u200D་";

export interface Tag {
  /** As in URLs: see `tagKey`. */
  tag: string;
  name: string;
  count: number;
}

/** Tags that differ only in letter case, Unicode form or the shape of an apostrophe are one tag. */
export function tagKey(name: string): string {
  // `İ` in lower case is an `i` with a second dot.
  return name
    .toLowerCase()
    .replace(/i\u0307+/g, 'i')
    .replace(/[’ʼ]/g, "'")
    .normalize('NFC');
}

/** A note's categories, then its hashtags. A URL or an h-card among the categories tags a person instead. */
export function tagsOf(properties: Properties, hashtags: string[]): string[] {
  const categories = valuesOf(properties, 'category').filter((value) => ['string', 'number'].includes(typeof value));
  const names = new Map<string, string>();
  for (const value of [...categories, ...hashtags]) {
    const name = oneLine(String(value)).replace(/^[#＃]+\s*/, '');
    // Dots alone cannot be a path segment.
    if (/^\.*$/.test(name) || name.length > MAX_TAG_LENGTH || isWebUrl(name) || names.has(tagKey(name))) continue;
    names.set(tagKey(name), name);
  }
  return [...names.values()].slice(0, MAX_TAGS);
}

/** Use the key that it returns: 1.0.0 cut a hashtag short at one of `TAG_JOINERS`, and that address still finds it. */
export function findListedTag(db: Db, name: string): Tag | undefined {
  const key = tagKey(name);
  const sql = 'SELECT tag, name, listed AS count FROM tags WHERE tag BETWEEN ? AND ? AND +listed > 0 LIMIT 1';
  let tag = db.get<Tag>(sql, key, key);
  for (const joiner of TAG_JOINERS) tag ??= db.get(sql, key + joiner, `${key}${joiner}\u{10FFFF}`);
  return tag;
}

/** For readers: the most used first. */
export function listedTags(db: Db, limit: number): Tag[] {
  return db.all(
    'SELECT tag, name, listed AS count FROM tags WHERE listed > 0 ORDER BY listed DESC, tag LIMIT +?',
    limit,
  );
}

/** For the owner: also tags that only hidden notes have. The most used first. */
export function allTags(db: Db, limit = -1): Tag[] {
  return db.all('SELECT tag, name, total AS count FROM tags ORDER BY total DESC, tag LIMIT +?', limit);
}
