import { isUtf8 } from 'node:buffer';
import { UserError } from '../../../../base/errors.js';
import { escapeHtml, oneLine } from '../../../../base/text.js';
import { textAt } from '../../../../core/notes/json-paths.js';
import type { Value } from '../../../../core/notes/properties.js';
import { type Entry, FULL_TEXTS, ranked, SHORT_TEXTS, TITLES } from '../../../../protocols/feeds/reading/elements.js';
import { decodeEntities, plainLine } from '../../../../protocols/feeds/reading/plain.js';
import { type Element, innerMarkup } from '../../../../protocols/feeds/reading/xml.js';
import { plainToMarkdown } from '../../text/plain.js';
import { postHtml } from '../wordpress/html.js';

const CUT_SHORT = /(…|\.\.\.|(read more|continue reading)\b.{0,150})\W*$/i;

interface Texts {
  title: string;
  content: Value;
  /** The element that held the content. */
  holder?: Element;
  isSummary: boolean;
}

/** Atom 0.3 says so. Atom 1.0 leaves it to the type, though some feeds also put `text/html` in base64. */
function isBase64({ text, attributes: { type = '', mode } }: Element): boolean {
  if (mode || !type.includes('/')) return mode === 'base64';
  const letters = text.replace(/\s*\n\s*/g, '').trim();
  const looksSo = /^[a-z\d+/]{8,}={0,2}$/i.test(letters) && letters.length % 4 === 0;
  return /^text\/|[+/]xml$/i.test(type) ? looksSo && isUtf8(Buffer.from(letters, 'base64')) : true;
}

function decodedText(element: Element): string {
  if (!isBase64(element)) return element.text.trim();
  const bytes = Buffer.from(element.text, 'base64');
  if (isUtf8(bytes)) return bytes.toString().trim();
  throw new UserError(`Its ${element.name} is a file (${element.attributes.type}), and no text.`);
}

/** Atom's text is plain unless it says otherwise. RSS's is HTML, or plain text where it has no tag. */
function bodyOf(xml: string, element: Element): Value {
  if (element.children.length > 0) return { html: innerMarkup(xml, element.name) };
  const text = decodedText(element);
  const isAtom = /^(atom:)?(content|summary)$/.test(element.name);
  const isHtml = /html/.test(element.attributes.type ?? '') || (isBase64(element) && /<\/\w+>/.test(text));
  if (!isHtml && (isAtom || element.name === 'media:description')) return plainToMarkdown([text]);
  return text && { html: /<(p|div|br|pre|li)\b/i.test(text) ? text : postHtml(text, () => []) };
}

function wordsOf(body: Value): string {
  if (typeof body === 'string') return oneLine(body.replace(/\\(?=\W)/g, ''));
  return oneLine(decodeEntities(textAt(body, 'html').replace(/<[^<>]*>/g, '')));
}

function titleOf({ xml, item }: Entry): string {
  const [title] = ranked(item, TITLES);
  if (!title) return '';
  const text = title.children.length > 0 ? innerMarkup(xml, title.name) : decodedText(title);
  if (/html/.test(title.attributes.type ?? '') || title.children.length > 0)
    return decodeEntities(text.replace(/<[^<>]*>/g, '')).trim();
  return item.name === 'entry' ? text : plainLine(text).trim();
}

/** An item's title and content, with links to `addresses` after it. */
export function textsOf(entry: Entry, addresses: string[]): Texts {
  const { xml, item } = entry;
  const holder = ranked(item, [...FULL_TEXTS, ...SHORT_TEXTS]).find((element) => bodyOf(xml, element));
  const body = holder ? bodyOf(xml, holder) : '';
  // Atom's content may lie elsewhere.
  const elsewhere = ranked(item, FULL_TEXTS).flatMap(({ attributes }) => attributes.src || []);
  const documents = [...addresses, ...elsewhere].filter(
    (url) => !textAt(body, 'html').includes(`"${escapeHtml(url)}"`),
  );
  const [title, words] = [titleOf(entry), wordsOf(body)];
  const isShort = holder !== undefined && SHORT_TEXTS.includes(holder.name);
  // A micro-blog's feed makes up titles from the text.
  const opening = title.replace(/(…|\.\.\.)$/, '');
  const isMadeUp = title === words || (opening !== title && words.startsWith(opening.trimEnd()));
  const links = documents.map(escapeHtml).map((url) => `<p><a href="${url}">${url}</a></p>`);
  return {
    title: isMadeUp ? '' : title,
    content:
      typeof body === 'string'
        ? [body, ...documents.map((url) => plainToMarkdown([url]))].filter(Boolean).join('\n\n')
        : { html: textAt(body, 'html') + links.join('') },
    holder,
    isSummary: isShort && (/^(atom:)?summary$/.test(holder.name) || CUT_SHORT.test(words.slice(-300))),
  };
}
