import { isUtf8 } from 'node:buffer';
import { type Entry, FULL_TEXTS, ranked, SHORT_TEXTS, TITLES } from './elements.js';
import type { Body } from './item.js';
import { decodeEntities, plainLine, withoutTags } from './plain.js';
import { type Element, innerMarkup } from './xml.js';

/** Atom 0.3 says so. Atom 1.0 leaves it to the type, though some feeds also put `text/html` in base64. */
function isBase64({ text, attributes: { type = '', mode } }: Element): boolean {
  if (mode || !type.includes('/')) return mode === 'base64';
  const letters = text.replace(/\s+/g, (gap) => (gap.includes('\n') ? '' : gap)).trim();
  const looksSo = letters.length >= 8 && letters.length % 4 === 0 && !/[^a-z\d+/]/i.test(letters.replace(/==?$/, ''));
  return /^text\/|[+/]xml$/i.test(type) ? looksSo && isUtf8(Buffer.from(letters, 'base64')) : true;
}

/** Atom's content may be a picture or any other file. */
export function holdsFile(element: Element): boolean {
  return element.children.length === 0 && isBase64(element) && !isUtf8(Buffer.from(element.text, 'base64'));
}

function decodedText(element: Element): string {
  if (holdsFile(element)) return '';
  return (isBase64(element) ? Buffer.from(element.text, 'base64').toString() : element.text).trim();
}

/** The element with the fullest of an item's texts. */
export function holderIn(item: Element): Element | undefined {
  return ranked(item, [...FULL_TEXTS, ...SHORT_TEXTS]).find((one) => one.children.length > 0 || decodedText(one));
}

/** Atom's text is plain unless it says otherwise. RSS's is HTML, or plain text where it has no tag. */
export function bodyOf(xml: string, holder: Element | undefined): Body {
  if (!holder) return { text: '', format: 'plain' };
  if (holder.children.length > 0) return { text: innerMarkup(xml, holder.name), format: 'html' };
  const text = decodedText(holder);
  const isHtml = /html/.test(holder.attributes.type ?? '') || (isBase64(holder) && /<\/\w+>/.test(text));
  if (!isHtml && /^((atom:)?(content|summary)|media:description)$/.test(holder.name)) return { text, format: 'plain' };
  return { text, format: /<(p|div|br|pre|li)\b/i.test(text) ? 'html' : 'loose' };
}

export function titleOf({ xml, item }: Entry): string {
  const [title] = ranked(item, TITLES);
  if (!title) return '';
  const text = title.children.length > 0 ? innerMarkup(xml, title.name) : decodedText(title);
  if (/html/.test(title.attributes.type ?? '') || title.children.length > 0)
    return decodeEntities(withoutTags(text)).trim();
  return /^(entry|feed)$/.test(item.name) ? text : plainLine(text).trim();
}
