import { type Addresses, addressesOf, baseOf, type Origin } from './addresses.js';
import { DATES, type Entry, firstOf, named, UPDATES } from './elements.js';
import type { Dated, Item, Person } from './item.js';
import { childText, type Element } from './xml.js';
import { coverIn, enclosuresOf, pictureUrl } from './xml-media.js';
import { bodyOf, holderIn, titleOf } from './xml-text.js';

function dateIn(item: Element, names: string[]): Dated | undefined {
  const name = names.find((one) => childText(item, one));
  // RSS allows a year of two digits.
  const withCentury = (text: string): string =>
    text.replace(/(?<=\d [a-z]{3} )\d\d(?= )/i, (year) => (+year < 70 ? '20' : '19') + year);
  return name ? { name, text: withCentury(childText(item, name)) } : undefined;
}

/** RSS writes an author as `ada@example.com (Ada)`. */
export function personIn(author: Element): Person {
  const name = firstOf(author, 'name', 'atom:name') || author.text.trim();
  return {
    name: /^[^\s@]+@\S+ \((.+)\)$/.exec(name)?.[1] ?? name,
    url: firstOf(author, 'uri', 'url'),
    faceUrl: '',
  };
}

/** An item of RSS or Atom. */
export function xmlItem(entry: Entry, feed: Origin): Item & Addresses {
  const { item, xml } = entry;
  const holder = holderIn(item);
  return {
    ...addressesOf(item, feed),
    id: firstOf(item, 'guid', 'id'),
    title: titleOf(entry),
    body: bodyOf(xml, holder),
    base: baseOf(feed, item, holder, holder?.children[0]),
    published: dateIn(item, [...DATES, ...UPDATES]),
    updated: dateIn(item, UPDATES),
    authors: named(item, 'author', 'dc:creator').map(personIn),
    enclosures: enclosuresOf(item),
    coverUrl: pictureUrl(coverIn(item)),
    answered: named(item, 'thr:in-reply-to')[0]?.attributes.href ?? '',
    language: holder?.attributes['xml:lang'] ?? item.attributes['xml:lang'] ?? childText(item, 'dc:language'),
    isSensitive: [item, ...named(item, 'media:content')].some((one) => childText(one, 'media:rating') === 'adult'),
  };
}
