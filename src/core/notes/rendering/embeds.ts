import type { Context } from '../../../base/context.js';
import { escapeHtml, oneLine, unescapeHtml } from '../../../base/text.js';
import { MEDIA_TYPES } from '../../media/formats.js';
import { findMediaByUrl, type MediaFile } from '../../media/store.js';
import { siteWords } from '../../words/words.js';
import { SITE, storedUrl } from '../links.js';
import type { Attachment } from '../note.js';
import { followMove } from '../site-addresses.js';

type Site = Pick<Context, 'db' | 'urls'>;
type Kind = Attachment['kind'] | 'document';

interface Located {
  url: string;
  file?: MediaFile;
}

/** The width of the text column in static/site/site.css. */
const SIZES = '(min-width: 42rem) 40rem, 100vw';
const KINDS: Record<string, Kind> = { image: 'photo', video: 'video', audio: 'audio', application: 'document' };
const LABELS = { photo: 'openPhoto', video: 'openVideo', audio: 'openAudio', document: 'openFile' } as const;

export function locate({ db, urls }: Site, written: string): Located | undefined {
  const file = findMediaByUrl(db, written);
  const url = file ? `${SITE}/media/${file.name}` : storedUrl(written, urls);
  return url === undefined ? undefined : { url: followMove(db, url), file };
}

export function attribute(name: string, url: string): string {
  return `${name}="${url.startsWith(SITE) ? SITE : ''}${escapeHtml(url)}"`;
}

/** An `href` for any address an author gave, or undefined if it is not one for the web. */
export function href(site: Site, written: string): string | undefined {
  const located = locate(site, written);
  return located && attribute('href', located.url);
}

/** Apps send any file as a `photo`, and Markdown has only images. An MP4 or Ogg file can be a film or only sound. */
export function kindOf({ url, file }: Located, sentAs: Attachment['kind']): Kind {
  const extension = /\.([a-z\d]{3,4})(?:[?#]|$)/i.exec(url.replace(/\?.*/, ''))?.[1]?.toLowerCase();
  const kind = KINDS[(file?.type ?? MEDIA_TYPES[extension ?? ''])?.split('/')[0] ?? ''] ?? sentAs;
  if (file?.type.startsWith('audio/')) return 'audio';
  return sentAs !== 'photo' && (kind === 'video' || kind === 'audio') ? sentAs : kind;
}

export function attachmentOf(kind: Attachment['kind'], { url, file }: Located): Attachment {
  return { kind, url, ...(file && { type: file.type, size: file.size }) };
}

export function imageAttributes(file: MediaFile | undefined, withSize: boolean): string {
  if (!file?.width || !file.height) return ' loading="lazy"';
  const sources = [...file.variants, file].map(({ name, width }) => `${SITE}/media/${name} ${width}w`);
  const srcset = file.variants.length > 0 ? ` srcset="${sources.join(', ')}" sizes="${SIZES}"` : '';
  return `${withSize ? ` width="${file.width}" height="${file.height}"` : ''}${srcset} loading="lazy"`;
}

/** One of our own photos opens at its full size. */
export function zoomable({ db }: Site, { url, file }: Located, image: string): string {
  if (!file) return image;
  const label = image.includes(' alt=""') ? ` aria-label="${siteWords(db).html('openPhoto')}"` : '';
  return `<a class="zoom" ${attribute('href', url)}${label}>${image}</a>`;
}

/** The link stands beside the player: a browser that lacks only the codec shows nothing of what is inside it. */
export function playerOrLink(
  { db }: Site,
  kind: Exclude<Kind, 'photo'>,
  url: string,
  alt: string,
  isProperty: boolean,
): string {
  const label = (kind === 'document' && escapeHtml(alt)) || siteWords(db).html(LABELS[kind]);
  const link = `<a class="media-link" ${attribute('href', url)}>${label}</a>`;
  if (kind === 'document') return link;
  const described = `${isProperty ? ` class="u-${kind}"` : ''} ${attribute('src', url)}`;
  return `<${kind}${described} controls preload="metadata"${alt && ` title="${escapeHtml(alt)}"`}></${kind}>${link}`;
}

/**
 * Puts the URLs in sanitised content into stored form, gives our own photos their sizes and variants, and makes a
 * player of an image that is none. `shown` has what its images turned out to be.
 */
export function placeContent(site: Site, html: string): { html: string; shown: Attachment[] } {
  const shown: Attachment[] = [];
  let isInLink = false;
  const placed = html.replace(/<(a|img|audio|video|source)\b[^>]*>|<\/a>/g, (tag, element: string | undefined) => {
    if (!element || element === 'a') isInLink = element === 'a';
    let image: Located | undefined;
    const stored = tag.replace(/ (href|src|poster)="([^"]*)"/g, (unchanged, name: string, value: string) => {
      const located = value.startsWith('#') ? undefined : locate(site, unescapeHtml(value));
      if (!located) return unchanged;
      if (element !== 'img') return ` ${attribute(name, located.url)}`;
      image = located;
      return ` ${attribute(name, located.url)}${imageAttributes(located.file, !/ (width|height)="/.test(tag))}`;
    });
    if (!image) return stored;
    const kind = kindOf(image, 'photo');
    const alt = oneLine(unescapeHtml(/ alt="([^"]*)"/.exec(tag)?.[1] ?? ''));
    if (kind !== 'document') shown.push(attachmentOf(kind, image));
    if (kind === 'photo') return isInLink ? stored : zoomable(site, image, stored);
    const player = playerOrLink(site, kind, image.url, alt, false);
    return isInLink ? player.replace(/<\/?a\b[^>]*>/g, '') : player;
  });
  return { html: placed, shown };
}
