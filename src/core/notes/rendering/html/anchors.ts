import GithubSlugger, { slug } from 'github-slugger';
import { percentDecode } from '../../../../base/http/urls.js';
import { type Element, elementsOf, type Node, textIn } from '../../html/tree.js';
import { ANCHOR } from '../../links.js';

const MAX_ID_LENGTH = 80;

/** Generators differ in how they spell a heading's id, so a link may differ in case and punctuation. */
const loosely = (name: string): string => slug(name).replace(/[-_]/g, '');

function headingText({ children }: Element): string {
  return textIn(children.filter((child) => typeof child === 'string' || child.attribs.class !== 'footnote-ref')).trim();
}

/**
 * Gives ids of our own to headings and to what the note's links lead to, and drops all others. `taken` holds those
 * of the note's other parts.
 */
export function linkAnchors(nodes: Node[], taken: GithubSlugger): void {
  const elements = elementsOf(nodes);
  const asGithub = new GithubSlugger();
  const names = new Map<Element, string>();
  const [exact, loose] = [new Map<string, Element>(), new Map<string, Element>()];
  const offer = (name: string, element: Element): void => {
    if (!names.has(element)) names.set(element, name);
    if (!exact.has(name)) exact.set(name, element);
    if (!loose.has(loosely(name))) loose.set(loosely(name), element);
  };
  for (const element of elements) {
    for (const name of [element.attribs.id, element.name === 'a' && element.attribs.name])
      if (name) offer(name, element);
    delete element.attribs.id;
  }
  const idOf = (element: Element): string => {
    const words = [...(names.get(element) ?? '')].slice(0, MAX_ID_LENGTH).join('');
    element.attribs.id ??= ANCHOR + taken.slug(words);
    return element.attribs.id;
  };
  for (const heading of elements.filter(({ name }) => /^h[1-6]$/.test(name))) {
    offer(asGithub.slug(headingText(heading)), heading);
    idOf(heading);
  }
  for (const { attribs } of elements) {
    const fragment = /^\s*#(.+)/.exec(attribs.href ?? '')?.[1];
    if (!fragment) continue;
    const name = percentDecode(fragment);
    const target = exact.get(fragment) ?? exact.get(name) ?? loose.get(loosely(name));
    if (target) attribs.href = `#${encodeURIComponent(idOf(target))}`;
  }
}
