import { type Node, parseHtml, textIn } from '../../html/tree.js';

export const RIGHT_TO_LEFT = /[\u0590-\u08FF\uFB1D-\uFDFF\uFE70-\uFEFC\u200F\u{10800}-\u{10FFF}\u{1E800}-\u{1EFFF}]/u;
const STRONG = /[\p{L}\u200E\u200F]/u;
const TEXT_BLOCKS = /^(p|h[1-6]|dt|figcaption|summary|caption|td|th)$/;
/** `auto` would not do for these: it takes no notice of children that have a direction of their own. */
const HOLDERS = /^(ul|ol|li|blockquote|table|dl|dd|div|details|figure)$/;

function mark(nodes: Node[], inherited: string | undefined): void {
  for (const node of nodes) {
    // The author's own choice holds for all that is inside.
    if (typeof node === 'string' || node.name === 'pre' || /^(ltr|rtl)$/i.test(node.attribs.dir ?? '')) continue;
    const first = STRONG.exec(textIn(node.children))?.[0];
    if (!first) continue;
    const own = RIGHT_TO_LEFT.test(first) ? 'rtl' : 'ltr';
    const isHolder = HOLDERS.test(node.name);
    if (TEXT_BLOCKS.test(node.name)) node.attribs.dir = 'auto';
    else if (isHolder && own !== inherited) node.attribs.dir = own;
    else if (isHolder) delete node.attribs.dir;
    mark(node.children, isHolder ? own : inherited);
  }
}

/** In a note with any right-to-left text, each block says its own direction, which also holds in a feed reader. */
export function markDirections(nodes: Node[]): void {
  if (RIGHT_TO_LEFT.test(textIn(nodes))) mark(nodes, undefined);
}

/** That of sanitised HTML as a whole, for the blocks that have no letter to go by. */
export function directionOf(html: string): 'rtl' | 'auto' {
  if (!RIGHT_TO_LEFT.test(html)) return 'auto';
  return RIGHT_TO_LEFT.test(STRONG.exec(textIn(parseHtml(html)))?.[0] ?? '') ? 'rtl' : 'auto';
}
