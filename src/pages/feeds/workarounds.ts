// What `feed` 6 would get wrong. Each has a test in test/pages/feeds/.
import type { Enclosure, Extension } from 'feed';
import { escapeHtml, printable } from '../../base/text.js';

/** It takes `&amp;` in text for escaped already, so a literal one would come back as `&`. */
export const asText = (text: string): string => printable(text).replaceAll('&', '&amp;');

/** It splits only the first `]]>`. In HTML the entity means the same. */
export const asCdata = (html: string): string => printable(html).replaceAll(']]>', ']]&gt;');

/** It leaves `<` in an attribute unescaped. No text has the character that stands in for it. */
export const asAttribute = (text: string): string => printable(text).replaceAll('<', '\u0001');

/** It puts an RSS title in CDATA, which cannot hold every text. An extension of the same name is written as text. */
export function rssTitle(title: string | undefined): Extension[] {
  return title ? [{ name: 'title', objects: { _text: asText(title) } }] : [];
}

/** It calls every Atom title HTML, and many readers then show its entities. Escaped, it is also plain XML text. */
export const atomTitle = (title: string | undefined): string => escapeHtml(title ?? '');

/** It respells an Atom id as a URL parser does, and to a reader `http://A.example` would become a new entry. */
export function exactId(id: string): string {
  return new URL(id).href === id && !id.startsWith('exact:') ? id : `exact:${encodeURIComponent(id)}`;
}

/** It makes up an Atom enclosure's type, such as `image/mp3`, so the real one travels as the title. */
export function atomEnclosure(enclosure: Enclosure | undefined): Enclosure | undefined {
  return enclosure && { ...enclosure, title: enclosure.type };
}

/** Completes `asAttribute` and the three above. Sanitised content has none of these tags, so only those of `feed` match. */
export function mendAtom(xml: string): string {
  return xml
    .replaceAll('\u0001', '&lt;')
    .replace(/<title type="html">(?:<!\[CDATA\[([^>]*)\]\]>)?<\/title>|<title type="html"\/>/g, '<title>$1</title>')
    .replace(/<id>exact:([^<]*)/g, (_, id: string) => `<id>${escapeHtml(decodeURIComponent(id))}`)
    .replace(/(<link rel="enclosure" href="[^"]*") title=("[^"]*") type="[^"]*"/g, '$1 type=$2');
}

/** It writes any value of an extension as a key of a JSON feed, but its types allow only objects. */
export function jsonExtensions(keys: Record<string, unknown>): Extension[] {
  return Object.entries(keys).map(([name, value]) => ({ name, objects: value as Extension['objects'] }));
}
