import { SaxesParser } from 'saxes';
import { messageOf, UserError } from '../../../base/errors.js';
import { sizeInWords } from '../../../base/quantities.js';
import { printable } from '../../../base/text.js';
import { MAX_NESTING, MAX_POST_BYTES } from '../limits.js';

export interface Element {
  /** In lower case, with its prefix. */
  name: string;
  attributes: Record<string, string>;
  text: string;
  children: Element[];
}

const MARKS =
  /<!\[CDATA\[|<!--|<(?:item|entry)[\s>]|<\/(?:item|entry|channel|feed|rdf:rdf)\s?>|<\/wp:(?:category|tag|term)>/gi;
const LONGEST_MARK = 16;
const STRAY_AMPERSAND = /(<!\[CDATA\[[\s\S]*?\]\]>)|&#(x[\da-f]+|\d+);|&(?!(?:amp|lt|gt|quot|apos);)/gi;

/**
 * Cuts a WXR file or a feed into its items and the text around them. Each item is then parsed on its own, so that one which
 * is not well formed costs no other, and no document type or entity declaration ever reaches the parser.
 */
export async function* splitItems(texts: AsyncIterable<string>): AsyncGenerator<{ isItem: boolean; xml: string }> {
  // What has been searched moves from `buffer` to `held`, so that a long item is not copied for every chunk.
  let held = '';
  let [buffer, position, closer, isItem, isComplete] = ['', 0, '', false, false];
  for await (const text of texts) {
    buffer += text;
    for (;;) {
      if (closer) {
        const end = buffer.indexOf(closer, position);
        if (end < 0) break;
        [position, closer] = [end + closer.length, ''];
      }
      MARKS.lastIndex = position;
      const match = MARKS.exec(buffer);
      if (!match) break;
      const mark = match[0].toLowerCase();
      position = match.index + mark.length;
      if (mark.startsWith('<!')) closer = mark === '<!--' ? '-->' : ']]>';
      else if (!isItem || !mark.startsWith('</wp:')) {
        const opens = !mark.startsWith('</');
        const cut = opens ? match.index : position;
        const piece = { isItem, xml: held + buffer.slice(0, cut) };
        held = '';
        [buffer, position, isItem] = [buffer.slice(cut), position - cut, opens];
        isComplete = /^<\/(channel|feed|rdf)/.test(mark);
        yield piece;
      }
    }
    position = Math.max(position, buffer.length - LONGEST_MARK);
    [held, buffer, position] = [held + buffer.slice(0, position), buffer.slice(position), 0];
    if (held.length > MAX_POST_BYTES) {
      throw new UserError(`An entry is larger than the limit of ${sizeInWords(MAX_POST_BYTES)}.`);
    }
  }
  if (!isComplete) throw new UserError('The file is cut off, so posts may be missing. Export it again.');
}

/** Real exports hold control characters, bare ampersands and HTML's entities, none of which XML allows. */
function mend(xml: string): string {
  return printable(xml).replace(STRAY_AMPERSAND, (whole, cdata?: string, number?: string) => {
    if (cdata) return cdata;
    if (!number) return '&amp;';
    const code = Number(`0${number}`);
    return code <= 0x10ffff && printable(String.fromCodePoint(code)) ? whole.toLowerCase() : '';
  });
}

export function parseItem(xml: string): Element {
  const root: Element = { name: '', attributes: {}, text: '', children: [] };
  const open = [root];
  const parser = new SaxesParser({ position: false, xmlns: false });
  const addText = (text: string): void => {
    (open.at(-1) ?? root).text += text;
  };
  parser.on('opentag', ({ name, attributes }) => {
    const element = { name: name.toLowerCase(), attributes, text: '', children: [] };
    open.at(-1)?.children.push(element);
    if (open.push(element) > MAX_NESTING) throw new UserError(`It is nested more than ${MAX_NESTING} levels deep.`);
  });
  parser.on('closetag', () => open.pop());
  parser.on('text', addText);
  parser.on('cdata', addText);
  try {
    parser.write(mend(xml)).close();
  } catch (error) {
    throw error instanceof UserError ? error : new UserError(`It is not well-formed XML: ${messageOf(error)}`);
  }
  return root.children[0] ?? root;
}

export function childText({ children }: Element, name: string): string {
  return children.find((child) => child.name === name)?.text.trim() ?? '';
}

/** What stands inside the first element of that name, for one that holds XHTML. */
export function innerMarkup(xml: string, name: string): string {
  const start = new RegExp(`<${name}(\\s[^<>]*)?>`, 'i').exec(xml);
  const rest = start ? xml.slice(start.index + start[0].length) : '';
  const end = [...rest.matchAll(new RegExp(`</${name}\\s*>`, 'gi'))].at(name === 'content' ? -1 : 0);
  return rest
    .slice(0, end?.index)
    .replace(/(<\/?)x?html:/g, '$1')
    .trim();
}

/** The values of one of a post's custom fields. */
export function metaValues({ children }: Element, key: string): string[] {
  const fields = children.filter((child) => child.name === 'wp:postmeta' && childText(child, 'wp:meta_key') === key);
  return fields.map((field) => childText(field, 'wp:meta_value'));
}
