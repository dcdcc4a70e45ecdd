import { childText, type Element } from './xml.js';

/** An item, and its source for the parts that hold XHTML. */
export interface Entry {
  item: Element;
  xml: string;
}

export const FULL_TEXTS = ['content:encoded', 'content', 'atom:content', 'xhtml:body', 'body', 'fullitem'];
export const SHORT_TEXTS = [
  'description',
  'summary',
  'atom:summary',
  'dc:description',
  'itunes:summary',
  'media:description',
];
export const TITLES = ['title', 'dc:title', 'itunes:title', 'media:title'];
export const DATES = [
  'published',
  'pubdate',
  'dc:date',
  'issued',
  'atom:published',
  'dcterms:issued',
  'dcterms:created',
];
export const UPDATES = ['updated', 'modified', 'atom:updated', 'dcterms:modified'];
export const PICTURES = ['itunes:image', 'media:thumbnail'];

const READ = new Set([FULL_TEXTS, SHORT_TEXTS, TITLES, DATES, UPDATES, PICTURES].flat());
const ALSO_READ =
  /^(guid|id|(atom:|feedburner:orig)?link|category|dc:(subject|creator)|author|enclosure|media:(content|rating)|app:control|thr:in-reply-to|blogger:(type|status|filename|trashed|metadescription))$/;
/** These count comments or tell programs where to look, and say nothing to a reader. */
const FOR_PROGRAMS =
  /^(comments|created|post-id|thr:total|blogger:created|app:edited|(wfw|slash|trackback|pingback|gd):.*)$/;

export function named({ children }: Element, ...names: string[]): Element[] {
  return children
    .flatMap((child) => (child.name === 'media:group' ? child.children : child))
    .filter(({ name }) => names.includes(name));
}

/** Those with these names, in the order of the names. */
export function ranked(item: Element, names: string[]): Element[] {
  return names.flatMap((name) => named(item, name));
}

export function firstOf(item: Element, ...names: string[]): string {
  return names.map((name) => childText(item, name)).find(Boolean) ?? '';
}

/** The names of an item's elements that hold something and are not read. */
export function unreadIn({ children }: Element): string[] {
  const names = children
    .filter(
      ({ text, attributes, children }) => text.trim() || children.length > 0 || Object.keys(attributes).length > 0,
    )
    .map(({ name }) => name)
    .filter((name) => !READ.has(name) && !ALSO_READ.test(name) && !FOR_PROGRAMS.test(name) && name !== 'media:group');
  return [...new Set(names)];
}
