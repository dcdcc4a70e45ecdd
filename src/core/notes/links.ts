import { domainToUnicode } from 'node:url';
import type { Db } from '../../base/db/db.js';
import { isWebUrl, percentDecode, type Urls } from '../../base/http/urls.js';
import { printable, unescapeHtml } from '../../base/text.js';
import { screenCopyAt } from '../media/screen-copies.js';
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

/** Begins every id in stored HTML. Where the note is shown, its number goes in, so that no two notes share one. */
export const ANCHOR = 'n-';

function withAnchors(html: string, note: Addressed & Pick<ShownNote, 'id'>, urls: Urls, place: Place): string {
  const own = `n${note.id}-`;
  return html.replace(/<\w+ [^>]*(?:id="|href="#)[^>]*>/g, (stored) => {
    const tag = stored.replace(` id="${ANCHOR}`, ` id="${own}`).replace(` href="#${ANCHOR}`, ` href="#${own}`);
    if (place === 'page' || (place === 'list' && tag.includes(` href="#${own}`))) return tag;
    return tag.replace(' href="#', () => ` href="${permalinkUrl(urls, note)}#`);
  });
}

/** A note's body, ready to show. */
export function shownHtml(note: Addressed & Pick<ShownNote, 'id' | 'html'>, urls: Urls, place: Place): string {
  const { html } = note;
  const hasAnchors = html.includes(` id="${ANCHOR}`) || html.includes(' href="#');
  return expandLinks(hasAnchors ? withAnchors(html, note, urls, place) : html, urls);
}

/** In stored form: a note's first photo, or else the poster of its video. */
export function pictureOf({ attachments }: Pick<ShownNote, 'attachments'>): string | undefined {
  return attachments.find(({ kind }) => kind === 'photo')?.url ?? attachments.find(({ poster }) => poster)?.poster;
}

/** The address of the picture that stands for a note elsewhere, in its copy for screens. None is behind a warning. */
export function previewImage(db: Db, note: Pick<ShownNote, 'warning' | 'attachments'>, urls: Urls): string | undefined {
  const url = note.warning ? undefined : pictureOf(note);
  return url && expandLinks(screenCopyAt(db, url)?.url ?? url, urls);
}

/** The other sites' addresses that stored HTML links to, as people type them: decoded, and without `https://`. */
export function linkedAddresses(html: string): string[] {
  const links = html.matchAll(/<a [^>]*href="(?:https?:\/\/|mailto:)([^"]*)"/g);
  const readable = (host: string): string => (host.includes('xn--') && domainToUnicode(host)) || host;
  return [...new Set([...links].map(([, url = '']) => percentDecode(unescapeHtml(url)).replace(/^[^/]+/, readable)))];
}

/** Whether the label of a link such as `mailto:` or `tel:` gives its address. */
export function isSpelledOut(url: string, label: string): boolean {
  const bare = (text: string): string => text.replace(/[\s()-]/g, '').toLowerCase();
  return bare(label).includes(bare(percentDecode(url.replace(/^\w+:/, ''))));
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
