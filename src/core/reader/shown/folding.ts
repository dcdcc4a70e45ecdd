import { oneLine, shorten, unescapeHtml } from '../../../base/text.js';
import type { Post } from '../post.js';
import { readTag } from './tags.js';

/** In characters of text. A post with a title is an article much sooner. */
const LONG = { titled: 500, untitled: 1500 };
const OPENING_LENGTH = 240;
/** Enough markup to hold more text than that. */
const SAMPLE_LENGTH = 8000;
/** In pixels. A narrower picture is a badge or an icon. */
const MIN_COVER_WIDTH = 200;

/** A heading or an item has no full stop, and would run into the words after it. */
function firstWords(html: string): string {
  return html
    .slice(0, SAMPLE_LENGTH)
    .replace(/<(figcaption|annotation|rt)\b.*?<\/\1>|<[^>]*$/gs, ' ')
    .replace(/<\/?(a|b|code|em|i|span|strong|su[bp])\b[^>]*>/g, '')
    .split(/<\/?(?:p|div|h\d|li|d[dt]|tr)\b[^>]*>/)
    .map((block) => oneLine(unescapeHtml(block.replace(/<[^>]*>/g, ' '))))
    .filter(Boolean)
    .map((words, at, all) => (at === all.length - 1 || /[\p{Term}…]\p{P}*$/u.test(words) ? words : `${words} ·`))
    .join(' ');
}

/** The opening words of a post that the timeline does not show whole. Undefined for one that it does. */
export function openingOf({ title, html }: Post): string | undefined {
  const words = firstWords(html);
  const isLong = html.length > SAMPLE_LENGTH || words.length > (title ? LONG.titled : LONG.untitled);
  return isLong || (title && html.includes('<img '))
    ? shorten(words, title ? OPENING_LENGTH : 2 * OPENING_LENGTH)
    : undefined;
}

/** The picture that stands for such a post: its own, or else the first in its text. */
export function coverOf({ coverUrl, html, attachments }: Post): string | undefined {
  if (attachments.some(({ kind, posterUrl }) => kind === 'photo' || posterUrl)) return undefined;
  if (coverUrl) return coverUrl;
  const images = (html.slice(0, SAMPLE_LENGTH).match(/<img [^>]*>/g) ?? []).map((tag) => readTag(tag).attribs);
  return images.find(({ class: kind, width }) => !kind && Number(width ?? MIN_COVER_WIDTH) >= MIN_COVER_WIDTH)?.src;
}
