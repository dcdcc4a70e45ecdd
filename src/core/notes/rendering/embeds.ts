import { escapeHtml, oneLine, unescapeHtml } from '../../../base/text.js';
import type { MediaFile } from '../../media/store.js';
import { siteWords } from '../../words/words.js';
import { SITE } from '../links.js';
import { type Attachment, MEDIA_KINDS } from '../note.js';
import { isObject, type Properties, textOf, urlOf, type Value, valuesOf } from '../properties.js';
import { attribute, kindOf, type Located, locate, type Site } from './addresses.js';
import { completeVideos, playerOrLink, posterOf } from './players.js';

/** The width of the text column in static/site/site.css. */
const SIZES = '(min-width: 42rem) 40rem, 100vw';

export function altOf(value: Value): string {
  return oneLine(isObject(value) ? textOf(value.alt) : '');
}

export function attachmentOf(kind: Attachment['kind'], { url, file }: Located, poster?: string): Attachment {
  return { kind, url, ...(file && { type: file.type, size: file.size }), ...(poster && { poster }) };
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

/** By their stored addresses. */
function altTextsOfAttached(site: Site, properties: Properties): Map<string | undefined, string> {
  const described = MEDIA_KINDS.flatMap((kind) => valuesOf(properties, kind)).filter(altOf);
  return new Map(described.map((value) => [locate(site, urlOf(value))?.url, altOf(value)]));
}

/**
 * Puts the URLs in sanitised content into stored form, gives our own photos their sizes and variants, and makes a
 * player of an image that is none. An image without alt text has that of the same file among the attached.
 * `shown` has what its images turned out to be.
 */
export function placeContent(site: Site, html: string, properties: Properties): { html: string; shown: Attachment[] } {
  const shown: Attachment[] = [];
  const altTexts = altTextsOfAttached(site, properties);
  let isInLink = false;
  const placed = completeVideos(site, html).replace(
    /<(a|img|audio|video|source)\b[^>]*>|<\/a>/g,
    (tag, element: string | undefined) => {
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
      const alt = oneLine(unescapeHtml(/ alt="([^"]*)"/.exec(tag)?.[1] ?? '')) || (altTexts.get(image.url) ?? '');
      const poster = kind === 'video' ? posterOf(site, image) : undefined;
      if (kind !== 'document') shown.push(attachmentOf(kind, image, poster));
      if (kind === 'photo') {
        const described = stored.replace(' alt=""', () => ` alt="${escapeHtml(alt)}"`);
        return isInLink ? described : zoomable(site, image, described);
      }
      const player = playerOrLink(site, kind, image, { alt, poster });
      return isInLink ? player.replace(/<\/?a\b[^>]*>/g, '') : player;
    },
  );
  return { html: placed, shown };
}
