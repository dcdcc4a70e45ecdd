import type { Context } from '../../../base/context.js';
import { escapeHtml, oneLine, unescapeHtml } from '../../../base/text.js';
import { findMediaByUrl, type MediaFile } from '../../media/store.js';
import { SITE, storedUrl } from '../links.js';
import { type Attachment, MEDIA_KINDS } from '../note.js';
import { isObject, type Properties, textOf, urlOf, valuesOf } from '../properties.js';
import { followMove } from '../site-addresses.js';

type Site = Pick<Context, 'db' | 'urls'>;

interface Located {
  url: string;
  file?: MediaFile;
}

const DATA_IMAGE = /^data:image\/(png|jpeg|gif|webp|avif);base64,[\w+/=]+$/;
/** The width of the text column in static/site.css. */
const SIZES = '(min-width: 42rem) 40rem, 100vw';

function locate({ db, urls }: Site, written: string): Located | undefined {
  const file = findMediaByUrl(db, written);
  const url = file ? `${SITE}/media/${file.name}` : storedUrl(written, urls);
  return url === undefined ? undefined : { url: followMove(db, url), file };
}

function attribute(name: string, url: string): string {
  return `${name}="${url.startsWith(SITE) ? SITE : ''}${escapeHtml(url)}"`;
}

/** An `href` for any address an author gave, or undefined if it is not one for the web. */
export function href(site: Site, written: string): string | undefined {
  const located = locate(site, written);
  return located && attribute('href', located.url);
}

function imageAttributes(file: MediaFile | undefined, withSize: boolean): string {
  if (!file?.width || !file.height) return ' loading="lazy"';
  const sources = [...file.variants, file].map(({ name, width }) => `${SITE}/media/${name} ${width}w`);
  const srcset = file.variants.length > 0 ? ` srcset="${sources.join(', ')}" sizes="${SIZES}"` : '';
  return `${withSize ? ` width="${file.width}" height="${file.height}"` : ''}${srcset} loading="lazy"`;
}

/** Puts the URLs in sanitised content into stored form, and gives our own photos their sizes and variants. */
export function placeContent(site: Site, html: string): { html: string; firstImage?: string } {
  let firstImage: string | undefined;
  const placed = html.replace(/<(a|img|audio|video|source) [^>]*>/g, (tag, element: string) =>
    tag.replace(/ (href|src|poster)="([^"]*)"/g, (unchanged, name: string, value: string) => {
      const located = value.startsWith('#') ? undefined : locate(site, unescapeHtml(value));
      if (!located) return unchanged;
      if (element !== 'img') return ` ${attribute(name, located.url)}`;
      firstImage ??= located.url;
      return ` ${attribute(name, located.url)}${imageAttributes(located.file, !/ (width|height)="/.test(tag))}`;
    }),
  );
  return { html: placed, firstImage };
}

/** The markup for a note's `photo`, `video` and `audio`, leaving out files that `contentHtml` already shows. */
export function embedMedia(
  site: Site,
  properties: Properties,
  contentHtml: string,
): { html: string; attachments: Attachment[]; altTexts: string[] } {
  const attachments: Attachment[] = [];
  const altTexts: string[] = [];
  const tags: Record<Attachment['kind'], string[]> = { photo: [], video: [], audio: [] };
  for (const kind of MEDIA_KINDS) {
    for (const value of valuesOf(properties, kind)) {
      const written = urlOf(value);
      const isInline = kind === 'photo' && DATA_IMAGE.test(written);
      const { url, file } = (isInline ? { url: written } : locate(site, written)) ?? {};
      if (url === undefined) continue;
      if (!isInline) attachments.push({ kind, url, ...(file && { type: file.type, size: file.size }) });
      const src = attribute('src', url);
      if (contentHtml.includes(src)) continue;
      const alt = oneLine(isObject(value) ? textOf(value.alt) : '');
      altTexts.push(alt);
      tags[kind].push(
        kind === 'photo'
          ? `<img class="u-photo" ${src} alt="${escapeHtml(alt)}"${imageAttributes(file, true)}>`
          : `<${kind} class="u-${kind}" ${src} controls preload="metadata"${alt && ` title="${escapeHtml(alt)}"`}>` +
              `<a ${attribute('href', url)}>Open the ${kind}</a></${kind}>`,
      );
    }
  }
  const photos = tags.photo.length > 0 ? `<div class="photos">${tags.photo.join('')}</div>` : '';
  return { html: photos + tags.video.join('') + tags.audio.join(''), attachments, altTexts };
}
