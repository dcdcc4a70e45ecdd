import { isWebUrl } from '../../base/http/urls.js';
import { type Properties, urlOf, valuesOf } from '../../core/notes/properties.js';
import { isSameUrl } from './page.js';

/** People mark up a home page, a profile or a service that they post to as a copy, the same on each of their posts. */
const NO_POST = [
  /^[^/]+\/(@[^/]+|(profile|users?)\/[^/]+)?\/?$/,
  /^([^/]+\.)?brid\.gy\/publish\b/,
  /^(news\.indieweb\.org|indieweb\.xyz)(\/[\w-]+){1,2}\/?$/,
];

const NOT_ITSELF = ['author', 'in-reply-to', 'like-of', 'repost-of', 'bookmark-of'];

/** The other addresses of a response: its copies, and the original where the page is a bridge's. */
export function aliasesOf(properties: Properties, source: string, target: string): string[] {
  const addresses = (name: string): string[] => valuesOf(properties, name).map(urlOf).filter(isWebUrl);
  // Its own page, its author's and what it responds to are shared with other responses.
  const shared = [source, source.replace(/#.*/s, ''), target, ...NOT_ITSELF.flatMap(addresses)];
  return [...addresses('url'), ...addresses('syndication')].filter(
    (url) =>
      !shared.some((other) => isSameUrl(url, other)) &&
      !NO_POST.some((pattern) => pattern.test(new URL(url).href.replace(/^https?:\/\//, ''))),
  );
}
