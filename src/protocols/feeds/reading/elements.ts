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
