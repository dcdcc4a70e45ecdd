import type { Element, Node } from '../../notes/html/tree.js';

/** Single dollars are too often money. */
const TEX = /\\\((.{1,2000}?)\\\)|\\\[(.{1,2000}?)\\\]|\$\$(.{1,2000}?)\$\$/s;
const TEX_SIGN = /[\\^_=]/;

/** In the form that a page leaves for MathJax, which `simplify` knows. */
export function formula(tex: string, isBlock = false): Element {
  return { name: 'script', attribs: { type: isBlock ? 'math/tex; mode=display' : 'math/tex' }, children: [tex] };
}

function splitAtFormulas(text: string): Node[] {
  const nodes: Node[] = [];
  let from = 0;
  for (const { 0: whole, 1: inline, 2: bracketed, 3: dollared, index } of text.matchAll(new RegExp(TEX, 'gs'))) {
    const tex = inline ?? bracketed ?? dollared ?? '';
    if (!inline && !TEX_SIGN.test(tex)) continue;
    nodes.push(text.slice(from, index), formula(tex, !inline));
    from = index + whole.length;
  }
  return [...nodes, text.slice(from)];
}

/** Marks the TeX in a text, which on its own page a script would typeset. */
export function withFormulas(nodes: Node[]): Node[] {
  return nodes.flatMap((node) => {
    if (typeof node === 'string') return TEX.test(node) ? splitAtFormulas(node) : node;
    const isVerbatim = /^(pre|code|kbd|samp|tt|script|math)$/.test(node.name);
    return isVerbatim ? node : { ...node, children: withFormulas(node.children) };
  });
}
