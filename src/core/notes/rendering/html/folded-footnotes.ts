import { type Element, elementsOf, hasClass, type Node } from '../../html/tree.js';

function linksIn(nodes: Node[], id: string | undefined): number {
  return elementsOf(nodes).filter(({ attribs }) => attribs.href === `#${id}`).length;
}

/** Moves each footnote that only a fold refers to into that fold, or it would give away what is hidden there. */
export function foldFootnotes(nodes: Node[]): void {
  const list = nodes.findLast((node): node is Element => typeof node !== 'string' && hasClass(node, 'footnotes'));
  const folds = list ? elementsOf(nodes).filter(({ name, attribs }) => name === 'details' && !('open' in attribs)) : [];
  if (!list || folds.length === 0) return;
  const items = list.children.filter((child) => typeof child !== 'string');
  for (const item of items) item.attribs.value ??= item.attribs.id?.replace('fn-', '') ?? '';
  // The innermost first.
  for (const fold of folds.reverse()) {
    const hidden = fold.children.filter((child) => typeof child === 'string' || child.name !== 'summary');
    const own = items.filter((item) => {
      const count = list.children.includes(item) ? linksIn(hidden, item.attribs.id) : 0;
      return count > 0 && count === linksIn(nodes, item.attribs.id);
    });
    if (own.length > 0) fold.children.push({ name: 'ol', attribs: { ...list.attribs }, children: own });
    list.children = list.children.filter((child) => typeof child !== 'string' && !own.includes(child));
  }
  if (list.children.length === 0) nodes.splice(nodes.indexOf(list), 1);
}
