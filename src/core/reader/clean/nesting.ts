// A browser mends misplaced tags by closing others early. A later end tag would then close one of the page's own, and
// let the rest of a post out of its frame or from behind its warning.
import { type Element, elementsOf, type Node } from '../../notes/html/tree.js';

const TABLE_PARTS = new Map([
  ['table', ['caption', 'thead', 'tbody', 'tfoot', 'tr']],
  ['thead', ['tr']],
  ['tbody', ['tr']],
  ['tfoot', ['tr']],
  ['tr', ['td', 'th']],
]);
const PARTS = new Map([
  ...TABLE_PARTS,
  ['ul', ['li']],
  ['ol', ['li']],
  ['dl', ['dt', 'dd']],
  ['details', ['summary']],
  ['ruby', ['rt', 'rp']],
]);
const NEEDS_HOLDER = new Set([...PARTS.values()].flat());

const kindOf = (name: string): string => name.replace(/^h\d$/, 'heading');

/** Newsletters are laid out in tables, which would not fit a phone. */
function isLayout({ name, attribs, children }: Element): boolean {
  if (name !== 'table') return false;
  const inside = elementsOf(children);
  const count = (tag: RegExp): number => inside.filter((inner) => tag.test(inner.name)).length;
  return attribs.role === 'presentation' || count(/^table$/) > 0 || count(/^td$/) + 2 * count(/^th$/) <= count(/^tr$/);
}

function holdsStrays({ name, children }: Element): boolean {
  const parts = TABLE_PARTS.get(name);
  if (!parts) return false;
  return children.some((child) =>
    typeof child === 'string' ? child.trim() !== '' : !parts.includes(child.name) || holdsStrays(child),
  );
}

function fittingName(element: Element, around: string[]): string {
  const { name } = element;
  const kind = kindOf(name);
  if ((kind === 'a' || kind === 'heading') && around.includes(kind)) return 'span';
  const isMisplaced = NEEDS_HOLDER.has(name) && !PARTS.get(around.at(-1) ?? '')?.includes(name);
  return isMisplaced || holdsStrays(element) || isLayout(element) ? 'div' : name;
}

/** Renames each element that a browser would not leave where it stands. */
export function nestSoundly(nodes: Node[], around: string[] = []): void {
  for (const node of nodes) {
    if (typeof node === 'string') continue;
    node.name = fittingName(node, around);
    nestSoundly(node.children, [...around, kindOf(node.name)]);
  }
}
