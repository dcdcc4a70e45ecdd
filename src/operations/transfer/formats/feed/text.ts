import { UserError } from '../../../../base/errors.js';
import { escapeHtml, oneLine } from '../../../../base/text.js';
import { textAt } from '../../../../core/notes/json-paths.js';
import type { Value } from '../../../../core/notes/properties.js';
import { FULL_TEXTS, ranked, SHORT_TEXTS } from '../../../../protocols/feeds/reading/elements.js';
import { type Body, type Item, isMadeUp } from '../../../../protocols/feeds/reading/item.js';
import { decodeEntities, withoutTags } from '../../../../protocols/feeds/reading/plain.js';
import type { Element } from '../../../../protocols/feeds/reading/xml.js';
import { holderIn, holdsFile } from '../../../../protocols/feeds/reading/xml-text.js';
import { plainToMarkdown } from '../../text/plain.js';
import { postHtml } from '../wordpress/html.js';

const CUT_SHORT = /(…|\.\.\.|(read more|continue reading)\b.{0,150})\W*$/i;

interface Texts {
  title: string;
  content: Value;
  isSummary: boolean;
}

function contentOf({ text, format }: Body): Value {
  if (format === 'plain') return plainToMarkdown([text]);
  return { html: format === 'loose' ? postHtml(text, () => []) : text };
}

/** A file in place of a text would be lost, unless a fuller text comes before it. */
function refuseFile(element: Element, holder: Element | undefined): void {
  const texts = ranked(element, [...FULL_TEXTS, ...SHORT_TEXTS]);
  const file = texts.slice(0, holder && texts.indexOf(holder)).find(holdsFile);
  if (file) throw new UserError(`Its ${file.name} is a file (${file.attributes.type}), and no text.`);
}

function wordsOf(body: Value): string {
  if (typeof body === 'string') return oneLine(body.replace(/\\(?=\W)/g, ''));
  return oneLine(decodeEntities(withoutTags(textAt(body, 'html'))));
}

/** An item's title and content, with links to `addresses` after it. */
export function textsOf(element: Element, item: Item, addresses: string[]): Texts {
  const holder = holderIn(element);
  refuseFile(element, holder);
  const body = contentOf(item.body);
  // Atom's content may lie elsewhere.
  const elsewhere = ranked(element, FULL_TEXTS).flatMap(({ attributes }) => attributes.src || []);
  const documents = [...addresses, ...elsewhere].filter(
    (url) => !textAt(body, 'html').includes(`"${escapeHtml(url)}"`),
  );
  const words = wordsOf(body);
  const isShort = holder !== undefined && SHORT_TEXTS.includes(holder.name);
  const links = documents.map(escapeHtml).map((url) => `<p><a href="${url}">${url}</a></p>`);
  return {
    title: isMadeUp(item.title, words) ? '' : item.title,
    content:
      typeof body === 'string'
        ? [body, ...documents.map((url) => plainToMarkdown([url]))].filter(Boolean).join('\n\n')
        : { html: textAt(body, 'html') + links.join('') },
    isSummary: isShort && (/^(atom:)?summary$/.test(holder.name) || CUT_SHORT.test(words.slice(-300))),
  };
}
