import { renderView } from '../../base/http/serving/views.js';
import { unescapeHtml } from '../../base/text.js';
import type { Words } from '../../core/words/words.js';

/** A narrower picture is an emoji, a badge or a counter. */
export const MIN_PHOTO_WIDTH = 100;

/**
 * In a note's HTML: a link to an upload around its photo, any other photo, and the ends of links and folds. A link
 * card is matched whole, so that its picture is passed over.
 */
const PARTS =
  /<a class="zoom"[^>]*>(<img [^>]*>)<\/a>|(<img [^>]*>)|<\/?(?:a|details)\b|<blockquote class="link-card.*?<\/blockquote>/g;

/** One photo as views/site/viewer.eta shows it. Its id is that of the note and its place in it. */
export interface Slide {
  id: string;
  src: string;
  srcset: string;
  alt: string;
  caption: string;
  link: { href: string; label: string };
}

export function attributeOf(image: string, name: string): string {
  return unescapeHtml(new RegExp(` ${name}="([^"]*)"`).exec(image)?.[1] ?? '');
}

export function isPhoto(image: string): boolean {
  const width = Number(attributeOf(image, 'width')) || MIN_PHOTO_WIDTH;
  return /^https?:/.test(attributeOf(image, 'src')) && width >= MIN_PHOTO_WIDTH;
}

function viewerOf(images: Map<string, string> | undefined, words: Words): string {
  if (!images?.size) return '';
  const slides = [...images].map(([id, image], at): Slide => {
    const [src = '', srcset = '', alt = ''] = ['src', 'srcset', 'alt'].map((name) => attributeOf(image, name));
    const caption = images.size > 1 ? `${at + 1} / ${images.size}` : '';
    return { id, src, srcset, alt, caption, link: { href: src, label: words.text('fullSize') } };
  });
  return renderView('site/viewer', { slides, words });
}

/**
 * Has the photos in a note's shown HTML open in the `viewer`, which goes at the end of the page. Stored HTML, and so
 * feeds and other servers, have none of this. The photos behind a fold have a viewer of their own inside it.
 */
export function withViewer(html: string, noteId: number, words: Words): { html: string; viewer: string } {
  const open = new Map<string, string>();
  const folds: Map<string, string>[] = [];
  let [count, isInLink] = [0, false];
  const linked = html.replace(PARTS, (part, upload?: string, other?: string) => {
    if (part === '</details') return viewerOf(folds.pop(), words) + part;
    if (part === '<details') folds.push(new Map());
    if (part === '<a' || part === '</a') isInLink = part === '<a';
    const image = upload ?? (other && !isInLink && isPhoto(other) && other);
    if (!image) return part;
    const id = `${noteId}-${++count}`;
    (folds.at(-1) ?? open).set(id, image);
    const label = attributeOf(image, 'alt') ? '' : ` aria-label="${words.html('openPhoto')}"`;
    return `<a class="zoom" href="#photo-${id}"${label}>${image}<span id="tile-${id}"></span></a>`;
  });
  return { html: linked, viewer: viewerOf(open, words) };
}
