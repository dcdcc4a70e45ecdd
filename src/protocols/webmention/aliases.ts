import { isWebUrl } from '../../base/http/urls.js';
import { type Properties, urlOf, valuesOf } from '../../core/notes/properties.js';
import { isSameUrl } from './page.js';

/** People mark up a home page, a profile or a service that they post to as a copy, the same on each of their posts. */
const NO_POST = [
  /^[^/]+\/(@[^/]+|(profile|users?)\/[^/]+)?\/?$/,
  /^([^/]+\.)?brid\.gy\/publish\b/,
  /^(news\.indieweb\.org|indieweb\.xyz)(\/[\w-]+){1,2}\/?$/,
];

/** The other addresses of a response: its copies, and the original where the page is a bridge's. */
export function aliasesOf(properties: Properties, source: string, target: string): string[] {
  const addresses = (name: string): string[] => valuesOf(properties, name).map(urlOf).filter(isWebUrl);
  const originals = addresses('url').filter((url) => new URL(url).host !== new URL(source).host);
  // What it responds to is shared with every other response.
  const targets = [target, ...['in-reply-to', 'like-of', 'repost-of', 'bookmark-of'].flatMap(addresses)];
  return [...originals, ...addresses('syndication')].filter(
    (url) =>
      !targets.some((other) => isSameUrl(url, other)) &&
      !NO_POST.some((pattern) => pattern.test(new URL(url).href.replace(/^https?:\/\//, ''))),
  );
}
