import temml, { type Options } from 'temml';
import { runGuarded, TooComplex } from '../../../base/guard/guard.js';
import { printable, unescapeHtml } from '../../../base/text.js';
import { type Element, elementsOf, hasClass, type Node, parseHtml, textIn, writeHtml } from '../html/tree.js';

const MARKED = /<span class="formula( block)?">(\$\$?)([^<]+?)\2<\/span>/g;
const DEFINES = /\\(?:(?:re)?newcommand|def|DeclareMathOperator)\b/;
/** Pages allow no inline styles. These are the ones that mean something, as classes in static/site/formulas.css. */
const STYLE_CLASSES = /\b(border(?:-(?:top|right|bottom|left))?|font-weight|font-style|width(?=:50%)):/g;

function withoutStyle(element: Element): void {
  const { style = '', id: _, href: __, ...attribs } = element.attribs;
  const classes = [attribs.class ?? [], [...style.matchAll(STYLE_CLASSES)].map(([, name]) => `with-${name}`)].flat();
  const colours = [...style.matchAll(/(?:^|;)(background-)?color:(#?\w+)/g)];
  element.attribs = {
    ...attribs,
    ...Object.fromEntries(colours.map(([, isBehind, colour]) => [isBehind ? 'mathbackground' : 'mathcolor', colour])),
    ...(classes.length > 0 && { class: classes.join(' ') }),
  };
}

/** Temml leaves the numbers of equations to a counter that runs through the page, and references to a script. */
function numberEquations(elements: Element[]): void {
  const numbers = new Map<string, string>();
  let count = 0;
  for (const row of elements.filter(({ name }) => name === 'mtr')) {
    const number = elementsOf(row.children.slice(-1)).find(
      (inner) => hasClass(inner, 'tml-eqn') || hasClass(inner, 'tml-tag'),
    );
    if (number && hasClass(number, 'tml-eqn')) Object.assign(number, { attribs: {}, children: [`(${++count})`] });
    if (number && row.attribs.id) numbers.set(`#${row.attribs.id}`, textIn(number.children));
  }
  for (const link of elements.filter(({ name }) => name === 'a')) {
    const number = numbers.get(link.attribs.href ?? '') ?? '(?)';
    const children = [hasClass(link, 'tml-eqref') ? number : number.replace(/^\(|\)$/g, '')];
    Object.assign(link, { name: 'mtext', attribs: {}, children });
  }
}

/** Away from its page a formula is on one line, where a comment would swallow the rest. On one line, `%` is meant. */
function withoutComments(tex: string): string {
  return tex.includes('\n') ? tex.replace(/(?<!\\)%.*/g, '').trim() : tex.replace(/(?<!\\)%/g, '\\%');
}

function mathOf(typed: string, displayMode: boolean, macros: object): Node[] | undefined {
  const tex = withoutComments(typed.trim());
  try {
    const options = { displayMode, macros, throwOnError: true, maxSize: [50, 500], wrap: 'tex' } satisfies Options;
    const [math] = parseHtml(temml.renderToString(tex, options));
    if (typeof math !== 'object') return undefined;
    if (DEFINES.test(tex)) Object.assign(macros, temml.definePreamble(tex, { macros }));
    // Temml's own annotation would keep a long formula from breaking into lines.
    const annotation = { name: 'annotation', attribs: { encoding: 'application/x-tex' }, children: [tex] };
    const row = { name: 'mrow', attribs: {}, children: math.children };
    return [{ ...math, children: [{ name: 'semantics', attribs: {}, children: [row, annotation] }] }];
  } catch {
    // Some input gets a TypeError, not its own kind of error.
    return undefined;
  }
}

const asTyped = (marked: string): string => marked.replace(/^<[^>]*>|<\/span>$/g, '').replaceAll('\n', '<br />');

/** Makes MathML of the formulas that are marked in sanitised HTML. TeX that cannot be read stays as it was typed. */
export function typeset(html: string): string {
  // What one formula defines, the later ones can use. Temml lacks `\mbox`, which is common.
  const macros = { '\\mbox': '\\text' };
  const formulas = [...html.matchAll(MARKED)].map(([, block, , tex = '']) =>
    mathOf(unescapeHtml(tex), Boolean(block), macros),
  );
  const elements = elementsOf(formulas.flatMap((nodes) => nodes ?? []));
  numberEquations(elements);
  for (const element of elements) withoutStyle(element);
  const rest = formulas.values();
  return html.replace(MARKED, (marked) => {
    const nodes = rest.next().value;
    return nodes ? printable(writeHtml(nodes)) : asTyped(marked);
  });
}

/** Formulas that take too long stay as they were typed. */
export async function typesetSafely(html: string): Promise<string> {
  return runGuarded({ module: import.meta.url, run: typeset }, html).catch((error) => {
    if (error instanceof TooComplex) return html.replace(MARKED, asTyped);
    throw error;
  });
}
