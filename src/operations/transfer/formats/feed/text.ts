import { escapeHtml, oneLine } from '../../../../base/text.js';
import type { Value } from '../../../../core/notes/properties.js';
import { textAt } from '../../text/json.js';
import { decodeEntities, plainToMarkdown } from '../../text/plain.js';
import { type Element, innerMarkup } from '../../text/xml.js';
import { postHtml } from '../wordpress/html.js';

const CUT_SHORT = /(…|\.\.\.|(read more|continue reading)\b.{0,150})\W*$/i;

export function named({ children }: Element, ...names: string[]): Element[] {
  return children
    .flatMap((child) => (child.name === 'media:group' ? child.children : child))
    .filter(({ name }) => names.includes(name));
}

/** Atom's text is plain unless it says otherwise. RSS's is HTML, or plain text where it has no tag. */
function bodyOf(xml: string, element: Element | undefined): Value {
  if (!element) return '';
  if (element.children.length > 0) return { html: innerMarkup(xml, element.name) };
  const text = element.text.trim();
  const isAtom = element.name === 'content' || element.name === 'summary';
  const isPlain = isAtom ? !/html/.test(element.attributes.type ?? '') : element.name === 'media:description';
  if (isPlain) return plainToMarkdown([text]);
  return text && { html: /<(p|div|br|pre|li)\b/i.test(text) ? text : postHtml(text, () => []) };
}

function wordsOf(body: Value): string {
  if (typeof body === 'string') return oneLine(body.replace(/\\(?=\W)/g, ''));
  return oneLine(decodeEntities(textAt(body, 'html').replace(/<[^<>]*>/g, '')));
}

function titleOf(xml: string, item: Element): string {
  const [title] = named(item, 'title');
  if (!title) return '';
  if (/html/.test(title.attributes.type ?? '') || title.children.length > 0) {
    return decodeEntities(
      (title.children.length > 0 ? innerMarkup(xml, 'title') : title.text).replace(/<[^<>]*>/g, ''),
    ).trim();
  }
  return (item.name === 'entry' ? title.text : decodeEntities(title.text)).trim();
}

/** An item's title and content, with links to `documents` after it. `xml` is its source. */
export function textsOf(
  xml: string,
  item: Element,
  documents: string[],
): { title: string; content: Value; isSummary: boolean } {
  const full = named(item, 'content:encoded', 'content').find((element) => bodyOf(xml, element));
  const [short] = named(item, 'description', 'summary', 'itunes:summary', 'media:description');
  const body = bodyOf(xml, full ?? short);
  const [title, words] = [titleOf(xml, item), wordsOf(body)];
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
    isSummary: !full && (short?.name === 'summary' || CUT_SHORT.test(words.slice(-300))),
  };
}
