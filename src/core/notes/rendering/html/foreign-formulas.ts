import { type Element, elementsOf, type Node, textIn } from '../../html/tree.js';

/** `#1` is an element's first child. */
const LAYOUTS = new Map(
  Object.entries({
    mfrac: '\\frac{#1}{#2}',
    mroot: '\\sqrt[#2]{#1}',
    msub: '{#1}_{#2}',
    msup: '{#1}^{#2}',
    msubsup: '{#1}_{#2}^{#3}',
    munder: '\\underset{#2}{#1}',
    mover: '\\overset{#2}{#1}',
    munderover: '{#1}_{#2}^{#3}',
    semantics: '#1',
  }),
);
/** The start, the separator and the end. */
const ROWS = new Map(
  Object.entries({
    msqrt: ['\\sqrt{', ' ', '}'],
    mfenced: ['(', ', ', ')'],
    mtable: ['\\begin{matrix}', ' \\\\ ', '\\end{matrix}'],
    mtr: ['', ' & ', ''],
  }),
);

function texOfMathml(node: Node): string {
  if (typeof node === 'string') return node.trim().replace(/[{}%&#$_]/g, '\\$&');
  const parts = node.children.map(texOfMathml).filter(Boolean);
  if (node.name === 'mtext') return `\\text{${parts.join('')}}`;
  const [start = '', separator = ' ', end = ''] = ROWS.get(node.name) ?? [];
  return (
    LAYOUTS.get(node.name)?.replace(/#(\d)/g, (_, at) => parts[at - 1] ?? '') ?? start + parts.join(separator) + end
  );
}

function texOf(element: Element): string | undefined {
  const { name, attribs, children } = element;
  if (name === 'script' && attribs.type?.startsWith('math/tex')) return textIn(children);
  if (name !== 'math') return undefined;
  const annotation = elementsOf(children).find((inner) => inner.attribs.encoding === 'application/x-tex');
  return annotation ? textIn(annotation.children) : (attribs.alttext ?? texOfMathml(element));
}

/** MathML, or what a page has left for MathJax, marked for `typesetting.ts`. Undefined for any other element. */
export function asFormula(element: Element): Element | undefined {
  const tex = texOf(element);
  const isBlock = element.attribs.display === 'block' || /mode=display/.test(element.attribs.type ?? '');
  return tex
    ? { name: 'span', attribs: { class: isBlock ? 'formula block' : 'formula' }, children: [`$$${tex}$$`] }
    : undefined;
}
