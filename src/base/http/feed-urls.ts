import { tagRoute } from './urls.js';

export const FEED_FORMATS = {
  rss: { file: 'feed.xml', type: 'application/rss+xml', label: 'RSS' },
  atom: { file: 'feed.atom', type: 'application/atom+xml', label: 'Atom' },
  json: { file: 'feed.json', type: 'application/feed+json', label: 'JSON Feed' },
} as const;

export type FeedFormat = keyof typeof FEED_FORMATS;

export const ALL_FEED_FORMATS = Object.keys(FEED_FORMATS) as FeedFormat[];

/** The route of the site's feed, or of one tag's (by its key). */
export function feedRoute(format: FeedFormat, tag?: string): string {
  return `${tag === undefined ? '' : tagRoute(tag)}/${FEED_FORMATS[format].file}`;
}
