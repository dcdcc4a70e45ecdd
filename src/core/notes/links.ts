import { isWebUrl, type Urls } from '../../base/http/urls.js';
import { printable } from '../../base/text.js';
import type { ShownNote } from './note.js';
import { type Addressed, permalinkUrl } from './permalinks.js';

/**
 * Stands for the site's own address in stored HTML, so that links and photos survive a change of `BASE_URL`.
 * No author can write it: control characters are dropped from all input.
 */
export const SITE = '\u0001';

/** Makes stored HTML, or a stored URL, ready to show. */
export function expandLinks(stored: string, urls: Urls): string {
  return stored.replaceAll(SITE, urls.root);
}

/** Where a note's body is shown: on its own page, among other notes, or outside the site. */
export type Place = 'page' | 'list' | 'elsewhere';

/** A note's body, ready to show. */
export function shownHtml(note: Addressed & Pick<ShownNote, 'id' | 'html'>, urls: Urls, place: Place): string {
  const html = expandLinks(note.html, urls);
  if (place !== 'elsewhere') return html;
  return html.replace(/(?<start><a [^>]*href=")#/g, `$<start>${permalinkUrl(urls, note)}#`);
}

/** The stored form of a web address or a relative one. Undefined for any other scheme. */
export function storedUrl(written: string, urls: Urls): string | undefined {
  const text = printable(written).trim();
  if (/^\/(media|tags|notes)\//.test(text)) return storedUrl(urls.root + text, urls);
  if (!text || !URL.canParse(text, urls.home)) return undefined;
  const { href } = new URL(text, urls.home);
  if (!isWebUrl(href)) return undefined;
  return href.startsWith(urls.home) ? SITE + href.slice(urls.root.length) : href;
}
