import { RESERVED_SLUGS } from '../../core/notes/permalinks.js';

/** Whether a request's address can be that of a note or a page, and of none of the site's own routes. */
export function mayBePermalink(url: string): boolean {
  if (url.startsWith('/notes/')) return !/^\/notes\/[^/?]+\/comment\/?(\?|$)/.test(url);
  const slug = /^\/([^/.?]+)\/?(\?|$)/.exec(url)?.[1];
  return slug !== undefined && !RESERVED_SLUGS.has(slug);
}

/** Whether a request's address is one of those in list-routes.ts. */
export function isList(url: string): boolean {
  return /^\/(\?|$|(archive|photos|search|subscribe|tags)\/?(\?|$)|archive\/|tags\/[^/?]+\/?(\?|$))/.test(url);
}
