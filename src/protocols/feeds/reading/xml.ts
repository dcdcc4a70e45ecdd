import { SaxesParser } from 'saxes';
import { messageOf, UserError } from '../../../base/errors.js';
import { printable } from '../../../base/text.js';

export interface Element {
  /** In lower case, with its prefix. */
  name: string;
  attributes: Record<string, string>;
  text: string;
  children: Element[];
}

const MAX_NESTING = 64;
const STRAY_AMPERSAND = /(<!\[CDATA\[[\s\S]*?(?:\]\]>|$))|&#(x[\da-f]+|\d+);|&(?!(?:amp|lt|gt|quot|apos);)/gi;

/** Real exports hold control characters, bare ampersands and HTML's entities, none of which XML allows. */
export function mend(xml: string): string {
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
