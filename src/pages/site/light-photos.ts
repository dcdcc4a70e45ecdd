import type { Context } from '../../base/context.js';
import { escapeHtml } from '../../base/text.js';
import { stemOf, typeOfName } from '../../core/media/formats.js';
import { lightName, lightWidths } from '../../core/media/light/folder.js';
import { attributeOf, isPhoto } from './viewer.js';

/** In a page's body: the photos attached to a note, and any other picture. */
const PARTS = /<div class="photos">.*?<\/div>|<img [^>]*>/gs;
const IMAGE = /<img [^>]*>/g;
/** Folds and the viewer's slides, which hold what is not seen at first. */
const UNSEEN = /<details\b.*?<\/details>|<figure class="lightbox".*?<\/figure>/gs;
/** In characters. After more text than this, a picture is not on a phone's first screen. */
const FIRST_SCREEN = 700;

/** As `sizes`: a share of the text column in static/site/site.css, which is the window less its margins on a phone. */
function ofColumn(share: number): string {
  const rounded = (length: number): number => Math.ceil(length * share * 10) / 10;
  return `(min-width: 42rem) ${rounded(40)}rem, calc(${rounded(100)}vw - ${rounded(2.5)}rem)`;
}

/** A tile is square, so a wide photo has to be larger than the tile to fill it. */
function ofTile(image: string, share: number): string {
  const shape = Number(attributeOf(image, 'width')) / Number(attributeOf(image, 'height')) || 4 / 3;
  return ofColumn(Math.min(1, share * Math.max(1, shape)));
}

/** The attributes that say which copy to take. The viewer on a large screen shows more than the widest has. */
function placeOf(image: string, tileShare?: number): string {
  if (attributeOf(image, 'sizes') === '100vw') return 'media="(max-width: 45rem)" sizes="100vw"';
  return `sizes="${tileShare ? ofTile(image, tileShare) : ofColumn(1)}"`;
}

function withLightCopies({ config, urls }: Context, image: string, tileShare?: number): string {
  const name = attributeOf(image, 'src').replace(urls.media(''), '');
  // With neither a width nor other copies, `sizes` would stretch it.
  if (!typeOfName(name) || !isPhoto(image) || !/ (width|srcset)="/.test(image)) return image;
  const stem = stemOf(name);
  const srcset = lightWidths(config, stem).map((width) => `${urls.media(lightName(stem, width))} ${width}w`);
  if (srcset.length === 0) return image;
  const source = `<source type="image/avif" srcset="${escapeHtml(srcset.join(', '))}" ${placeOf(image, tileShare)}>`;
  return `<picture>${source}${image}</picture>`;
}

/** A lazy picture is asked for only after the styles have come and the page is laid out. */
function withFirstPhotoEager(body: string): string {
  const seen = body.replace(UNSEEN, (part) => `<${' '.repeat(part.length - 2)}>`);
  const first = [...seen.matchAll(IMAGE)].find(([image]) => image.includes(' loading="lazy"') && isPhoto(image));
  if (!first) return body;
  const before = seen.slice(0, first.index).replace(/<[^>]*>|\n/g, '');
  const rest = body.slice(first.index).replace(' loading="lazy"', ' fetchpriority="high"');
  return before.length > FIRST_SCREEN ? body : body.slice(0, first.index) + rest;
}

/**
 * Offers browsers the light copies of the photos in a page's body. Stored HTML has none of this, so feeds and other
 * servers keep to the formats that everything reads.
 */
export function withLightPhotos(context: Context, body: string): string {
  if (!body.includes('<img ')) return body;
  const [isList, isGallery] = ['<div class="h-feed">', '<ul class="gallery">'].map((mark) => body.includes(mark));
  return withFirstPhotoEager(body).replace(PARTS, (part) => {
    const count = part.match(IMAGE)?.length ?? 0;
    let at = 0;
    return part.replace(IMAGE, (image) => {
      // A list shows several photos two abreast, after one across if their number is odd.
      const isAbreast = isList && count > 1 && at++ >= count % 2;
      return withLightCopies(context, image, isGallery ? 1 / 3 : isAbreast ? 1 / 2 : undefined);
    });
  });
}
