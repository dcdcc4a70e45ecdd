import { percentDecode } from '../../../base/http/urls.js';
import { type Element, elementsOf, type Node, textIn } from '../../notes/html/tree.js';
import { webAddress } from './addresses.js';

const MAIL = /^mailto:[^\s<>"]{3,300}$/i;
/** All the text of a heading's link to itself. */
const HEADING_MARK = /^\s*[#¶§🔗\u200B]\s*$/u;

/** Takes every id and name away, and gives what each stood for. */
function takeNames(elements: Element[]): Map<string, Element> {
  const named = new Map<string, Element>();
  for (const element of elements) {
    const { id, name, ...attribs } = element.attribs;
    for (const given of [id, element.name === 'a' && name]) if (given && !named.has(given)) named.set(given, element);
    element.attribs = attribs;
  }
  return named;
}

function fragmentWithin(href: string, base: string): string | undefined {
  const [page = '', fragment] = href.split('#');
  const bare = (address: string): string => address.replace(/\/?(#.*)?$/, '');
  return page === '' || bare(webAddress(page, base)) === bare(base) ? fragment : undefined;
}

function isBlank({ children }: Element): boolean {
  return !textIn(children).trim() && !elementsOf(children).some(({ name }) => name === 'img');
}

/** Makes each link absolute, or leads it to a numbered id if its target is in the post, as a footnote's is. */
export function resolveLinks(nodes: Node[], base: string): void {
  const elements = elementsOf(nodes);
  const named = takeNames(elements);
  let ids = 0;
  for (const link of elements.filter(({ name }) => name === 'a')) {
    const href = link.attribs.href?.trim() ?? '';
    const fragment = fragmentWithin(href, base);
    const target = fragment && (named.get(fragment) ?? named.get(percentDecode(fragment)));
    if (fragment !== undefined && HEADING_MARK.test(textIn([link]))) link.children = [];
    if (isBlank(link)) {
      link.name = 'span';
    } else if (target) {
      target.attribs.id ??= `at-${++ids}`;
      link.attribs.href = `#${target.attribs.id}`;
    } else {
      link.attribs.href = MAIL.test(href) ? href : webAddress(href, base);
      if (!link.attribs.href) link.name = 'span';
    }
  }
}
