import { noteRoute, type Urls } from '../../base/http/urls.js';
import type { ShownNote } from './note.js';

export type Addressed = Pick<ShownNote, 'slug' | 'postType'>;

/**
 * No page gets one of these slugs. A later release may only add a route that begins with one of them, or with a name
 * that no slug can be, such as one with a dot. So this list can never grow.
 */
export const RESERVED_SLUGS: ReadonlySet<string> = new Set(
  `activitypub admin api archive auth feed health media micropub nodeinfo notes oauth photos rss search starpunk static
   subscribe tags webmention`.split(/\s+/),
);

/** `/about` for a page, and `/notes/tea` for any other note. */
export function permalinkRoute({ slug, postType }: Addressed): string {
  return postType === 'page' ? `/${encodeURIComponent(slug)}` : noteRoute(slug);
}

export function permalinkUrl(urls: Urls, note: Addressed): string {
  return urls.absolute(permalinkRoute(note));
}
