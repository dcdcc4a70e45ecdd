import { ALLOWED_TAGS, EMBED_TAGS, RENAMED_TAGS } from '../../html/tags.js';
import { type Element, elementsOf, hasClass, type Node, textIn } from '../../html/tree.js';
import { asFormula } from './foreign-formulas.js';

/** Their text is not for reading. */
const UNREAD_TAGS = ['script', 'style', 'head', 'title', 'desc', 'template', 'select'];
/** What word processors say with a style, and the tag that says the same. */
const STYLES: [RegExp, string][] = [
  [/(?:^|[;\s])font-weight:\s*(?:bold|[6-9]00)/i, 'strong'],
  [/(?:^|[;\s])font-style:\s*(?:italic|oblique)/i, 'em'],
  [/text-decoration[\w-]*:[^;]*line-through/i, 's'],
  [/text-decoration[\w-]*:[^;]*underline/i, 'u'],
  [/vertical-align:\s*super/i, 'sup'],
  [/vertical-align:\s*sub/i, 'sub'],
];
const NOT_BOLD = /(?:^|[;\s])font-weight:\s*(?:normal|[1-4]00)/i;
const NOT_ITALIC = /(?:^|[;\s])font-style:\s*normal/i;
const GIST = /^((?:https?:)?\/\/gist\.github\.com\/[\w/-]+)\.js\b/;

function link(href: string, label = href): Element {
  return { name: 'a', attribs: { href }, children: [label.trim() || href] };
}

function addressOf({ name, attribs, children }: Element): string {
  const own = (
    name === 'object' ? attribs.data : attribs.src || Object.entries(attribs).find(([key]) => key.endsWith('-src'))?.[1]
  )?.trim();
  if (own || name !== 'object') return own ?? '';
  const inner = elementsOf(children).map(({ attribs: { name = '', value, src } }) =>
    /^(movie|src|url)$/i.test(name) ? value : src,
  );
  return inner.find(Boolean)?.trim() ?? '';
}

/** Pages load nothing from a third party, but an embed should not vanish either. */
function embedAsLink(embed: Element, areFramesClosed: boolean): Node[] {
  const href = addressOf(embed).replace(/^\/\//, 'https://');
  // No browser shows what is in a frame, but one that was left open has swallowed the rest of the note.
  const inside = embed.name === 'iframe' && areFramesClosed ? [] : embed.children;
  const rest = simplifyAll(inside, areFramesClosed).filter(
    (node) => textIn([node]).replace(/^\/\//, 'https://') !== href,
  );
  if (!href || /^(about|javascript|data|blob):/i.test(href)) return rest;
  return [link(href, embed.attribs.title), ...(textIn(rest).trim() ? [' '] : []), ...rest];
}

function withStylesAsTags(element: Element): Node[] {
  const { name, attribs } = element;
  const { style = '' } = attribs;
  if (name === 'span' || name === 'font' || name === 'p') {
    for (const [pattern, tag] of STYLES) {
      if (pattern.test(style)) element.children = [{ name: tag, attribs: {}, children: element.children }];
    }
  }
  // Google Docs wraps all that is copied from it in a <b> that is not bold.
  const isUndone = /^(b|strong)$/.test(name) ? NOT_BOLD.test(style) : /^(i|em)$/.test(name) && NOT_ITALIC.test(style);
  return isUndone ? element.children : [element];
}

function simplifyAll(nodes: Node[], areFramesClosed: boolean): Node[] {
  return nodes.flatMap((node): Node[] => {
    if (typeof node === 'string') return [node];
    const { name, attribs } = node;
    const gist = name === 'script' && GIST.exec(attribs.src ?? '')?.[1];
    if (gist) return [link(gist.replace(/^\/\//, 'https://')), '\n'];
    const formula = asFormula(node);
    if (formula) return [formula];
    // KaTeX writes each formula twice.
    if (UNREAD_TAGS.includes(name) || hasClass(node, 'katex-html')) return [];
    if (EMBED_TAGS.includes(name)) return embedAsLink(node, areFramesClosed);
    if (name === 'input' && attribs.type === 'checkbox') return ['checked' in attribs ? '☑ ' : '☐ '];

    const element = {
      name: RENAMED_TAGS.get(name) ?? name,
      attribs,
      children: simplifyAll(node.children, areFramesClosed),
    };
    if (name === 'ol' && hasLongNumbers(element)) attribs.class = `${attribs.class ?? ''} long-numbers`;
    return (attribs.style ? withStylesAsTags(element) : [element]).flatMap((kept) =>
      typeof kept === 'string' || ALLOWED_TAGS.includes(kept.name) ? kept : kept.children,
    );
  });
}

/** They do not fit in the margin of a list. */
function hasLongNumbers({ attribs, children }: Element): boolean {
  const items = children.filter((child) => typeof child !== 'string');
  return Number(attribs.start ?? 1) + items.length > 100 || items.some((item) => Number(item.attribs.value) > 99);
}

/** Says with the tags that the sanitiser keeps what `html`, which `nodes` come from, says with others. */
export function simplify(nodes: Node[], html: string): Node[] {
  return simplifyAll(nodes, html.match(/<iframe/gi)?.length === html.match(/<\/iframe/gi)?.length);
}
