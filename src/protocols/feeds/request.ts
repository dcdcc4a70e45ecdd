import type { OutboundOptions } from '../../base/http/outbound/fetch.js';

export const FEED_LIMITS = { maxBytes: 15 * 2 ** 20, timeoutMs: 15_000 };

const ACCEPT = 'application/rss+xml, application/atom+xml, application/feed+json, application/xml;q=0.9, */*;q=0.8';

export function feedRequest(headers: Record<string, string> = {}): OutboundOptions {
  return { ...FEED_LIMITS, headers: { accept: ACCEPT, ...headers } };
}

/** What an answer other than the feed means, and what the owner can do. */
export function statusInWords(status: number): string {
  if (status === 410) return 'Its server says that it is gone for good (410). Look for a new feed on the site.';
  if (status === 404) return 'Its server does not know this address (404). Look for a new feed on the site.';
  if (status === 401 || status === 403) return `Its server does not let this site in (${status}).`;
  return status === 429 ? 'Its server asks for a pause (429).' : `Its server answered ${status}.`;
}
