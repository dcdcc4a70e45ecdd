import type { Db } from '../../base/db/db.js';
import { MAX_SCREEN_BYTES } from './limits.js';
import { findMediaByUrl, type ScreenCopy } from './store.js';

/**
 * The copy for screens of the photo at `url`, with its address in the same form. Undefined if it has none, or if that
 * is a still of an animation of up to `maxMovingBytes`.
 */
export function screenCopyAt(db: Db, url: string, maxMovingBytes = 0): (ScreenCopy & { url: string }) | undefined {
  const file = findMediaByUrl(db, url);
  if (!file?.screen || (file.screen.isStill && file.size <= maxMovingBytes)) return undefined;
  return { ...file.screen, url: url.slice(0, -file.name.length) + file.screen.name };
}

/**
 * For a note's HTML where it is shown by others, as in a feed: each of our photos is its copy for screens, and links
 * to the original unless it is a link already.
 */
export function withScreenCopies(db: Db, html: string): string {
  if (!html.includes('/media/')) return html;
  let isInLink = false;
  return html.replace(/<a[ >]|<\/a>|<img [^>]*>/g, (tag) => {
    if (!tag.startsWith('<img')) isInLink = tag !== '</a>';
    const original = / src="([^"]*)"/.exec(tag)?.[1];
    const copy = original && screenCopyAt(db, original, MAX_SCREEN_BYTES);
    if (!copy || copy.url === original) return tag;
    // A reader would pick the original from `srcset` again.
    const image = tag.replace(/ (srcset|sizes)="[^"]*"/g, '').replace(/ src="[^"]*"/, () => ` src="${copy.url}"`);
    return isInLink ? image : `<a href="${original}">${image}</a>`;
  });
}
