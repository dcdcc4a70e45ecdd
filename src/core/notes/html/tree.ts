import type * as Parser from 'htmlparser2';
import { onFirstUse } from '../../../base/http/serving/lazy.js';
import { requirePackage } from '../../../base/package.js';
import { escapeHtml } from '../../../base/text.js';
import { VOID_TAGS } from './tags.js';

export interface Element {
  name: string;
  attribs: Record<string, string>;
  children: Node[];
}

/** A string is text, not markup. */
export type Node = Element | string;

type Parsed = ReturnType<typeof Parser.parseDocument>['children'];

// Readers' pages import this, but only one that quotes a response parses anything.
const parser = onFirstUse((): typeof Parser => requirePackage('htmlparser2'));

function fromParsed(nodes: Parsed): Node[] {
  const { DomUtils } = parser();
  return nodes.flatMap((node): Node | [] => {
    if (DomUtils.isTag(node)) return { name: node.name, attribs: node.attribs, children: fromParsed(node.children) };
    return DomUtils.isText(node) ? node.data : [];
  });
}

export function parseHtml(html: string): Node[] {
  return fromParsed(parser().parseDocument(html).children);
}

/** The result is not safe to show: it is for the sanitiser. */
export function writeHtml(nodes: Node[]): string {
  let html = '';
  for (const node of nodes) {
    if (typeof node === 'string') {
      html += escapeHtml(node);
      continue;
    }
    html += `<${node.name}`;
    for (const [name, value] of Object.entries(node.attribs)) html += ` ${name}="${escapeHtml(value)}"`;
    html += VOID_TAGS.includes(node.name) ? '>' : `>${writeHtml(node.children)}</${node.name}>`;
  }
  return html;
}

/** Every element, in the order of the text. */
export function elementsOf(nodes: Node[], found: Element[] = []): Element[] {
  for (const node of nodes) {
    if (typeof node === 'string') continue;
    found.push(node);
    elementsOf(node.children, found);
  }
  return found;
}

export function textIn(nodes: Node[]): string {
  return nodes.map((node) => (typeof node === 'string' ? node : textIn(node.children))).join('');
}

export function hasClass({ attribs }: Element, name: string): boolean {
  return attribs.class?.split(' ').includes(name) ?? false;
}
