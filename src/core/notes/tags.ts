import type { Db } from '../../base/db/db.js';
import { isWebUrl } from '../../base/http/urls.js';
import { oneLine } from '../../base/text.js';
import { type Properties, valuesOf } from './properties.js';

export const MAX_TAG_LENGTH = 100;
export const MAX_TAGS = 100;

export interface Tag {
  /** As in URLs: see `tagKey`. */
  tag: string;
  name: string;
  count: number;
}

/** Tags that differ only in letter case or Unicode form are one tag. */
export function tagKey(name: string): string {
  return name.toLowerCase().normalize('NFC');
}

/** A note's categories, then its hashtags. A URL or an h-card among the categories tags a person instead. */
export function tagsOf(properties: Properties, hashtags: string[]): string[] {
  const categories = valuesOf(properties, 'category').filter((value) => ['string', 'number'].includes(typeof value));
  const names = new Map<string, string>();
  for (const value of [...categories, ...hashtags]) {
    const name = oneLine(String(value)).replace(/^#+\s*/, '');
    // Dots alone cannot be a path segment.
    if (/^\.*$/.test(name) || name.length > MAX_TAG_LENGTH || isWebUrl(name) || names.has(tagKey(name))) continue;
    names.set(tagKey(name), name);
  }
  return [...names.values()].slice(0, MAX_TAGS);
}

export function findListedTag(db: Db, name: string): Tag | undefined {
  return db.get('SELECT tag, name, listed AS count FROM tags WHERE tag = ? AND listed > 0', tagKey(name));
}

/** For readers: the most used first. */
export function listedTags(db: Db, limit: number): Tag[] {
  return db.all(
    'SELECT tag, name, listed AS count FROM tags WHERE listed > 0 ORDER BY listed DESC, tag LIMIT ?',
    limit,
  );
}

/** For the owner: also tags that only hidden notes have. The most used first. */
export function allTags(db: Db): Tag[] {
  return db.all('SELECT tag, name, total AS count FROM tags ORDER BY total DESC, tag');
}
