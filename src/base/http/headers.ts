import type { Config } from '../config/config.js';

/** How long a CDN or proxy may serve a public page unasked, and so how late it can show a change. */
const SHARED_CACHE_SECONDS = 10;

/**
 * How long to wait before telling others of a change that they will come and fetch. A cache counts in whole seconds,
 * and from when an answer that was already under way arrived.
 */
export const SHARED_CACHE_DELAY_MS = (SHARED_CACHE_SECONDS + 2) * 1000;

/** That wait, or none for a site whose public address is this very port, with no proxy in front. */
export function sharedCacheDelayMs({ BASE_URL, PORT, TRUST_PROXY }: Config): number {
  const { protocol, port } = new URL(BASE_URL);
  return protocol === 'http:' && Number(port) === PORT && !TRUST_PROXY ? 0 : SHARED_CACHE_DELAY_MS;
}

/** Browsers ask every time, and mostly get a 304. */
export const PUBLIC_CACHING = `public, max-age=0, s-maxage=${SHARED_CACHE_SECONDS}`;
export const IMMUTABLE_CACHING = 'public, max-age=31536000, immutable';

/** No script at all. Images and media may be remote, because an author can link a photo by its URL. */
const PUBLIC_CSP =
  "default-src 'none'; style-src 'self'; img-src * data:; media-src *; form-action 'self'; base-uri 'none'; frame-ancestors 'none'";

/** On every response, unless its route says otherwise: nothing is cached by accident. */
export const SAFE_HEADERS = {
  'Cache-Control': 'private, no-store',
  'Content-Security-Policy': PUBLIC_CSP,
  'X-Content-Type-Options': 'nosniff',
};

export interface Link {
  rel: string;
  href: string;
}

/**
 * One header line for each link, because some programs read only the first of a joined one. The hrefs have to be
 * serialised URLs, which hold no `>` and no line break.
 */
export function linkHeader(links: Link[]): string[] {
  return links.map(({ rel, href }) => `<${href}>; rel="${rel}"`);
}
