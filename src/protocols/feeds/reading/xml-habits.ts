// What a reader makes of the habits of real feeds. An import goes by the rules, because its posts' keys hang on them.
import { hostOf, isWebUrl } from '../../../base/http/urls.js';
import { escapeHtml } from '../../../base/text.js';
import type { Origin } from './addresses.js';
import { named, ranked } from './elements.js';
import type { Body, Item, Person } from './item.js';
import { parseLeniently } from './lenient-xml.js';
import { decodeEntities, withoutTags } from './plain.js';
import { childText, type Element } from './xml.js';
import { personIn, xmlItem } from './xml-item.js';

const AUTHORS = ['atom:author', 'author', 'dc:creator', 'itunes:author', 'dc:author'];
/** Mastodon writes the label in the author's language, and 4.0 wrote none. */
const MASTODON_WARNING = /^<p>(?:<strong>[^<]*<\/strong>)?((?:[^<]|<img [^<>]*>){1,2000})<\/p>\s*<hr ?\/?>/;
const CDATA = /<!\[CDATA\[([\s\S]*?)(?:\]\]>|$)/g;

export function authorsOf(holder: Element): Person[] {
  return ranked(holder, AUTHORS).map(personIn);
}

/** Plain text often has HTML's entities in it. Where it has those of a tag, it speaks of them. */
function withCharacters(text: string): string {
  return /&[lg]t;/.test(text) ? text : decodeEntities(text);
}

function bodyOf({ id, body: { text, format } }: Item, isAtom: boolean): Body {
  // Bluesky's descriptions are plain text, whatever they look like.
  if (id.startsWith('at://')) return { text, format: 'plain' };
  // HTML would take CDATA for a comment. Beside Atom's XHTML it holds text, and beside tags in RSS more markup.
  const unwrap = (_whole: string, inner: string): string => (isAtom ? escapeHtml(inner) : inner);
  if (format !== 'plain') return { text: text.replace(CDATA, unwrap), format };
  const isUnmarkedHtml = /^<(p|div|h\d|figure|img)\b/i.test(text) && text.endsWith('>');
  return isUnmarkedHtml ? { text, format: 'html' } : { text: withCharacters(text), format };
}

/** A forum's link is what is discussed. A blog's comments are a part of its post's page. */
function addressesOf({ id, address, about }: Item, element: Element, home: string): Pick<Item, 'address' | 'about'> {
  const isOwn = (url: string): boolean => hostOf(url) === hostOf(home);
  const discussion = childText(element, 'comments');
  if (isOwn(discussion) && !isOwn(address) && !discussion.includes('#')) return { address: discussion, about: address };
  return { address: address || (element.name === 'entry' && isWebUrl(id) ? id : ''), about };
}

export function itemAsMeant(xml: string, origin: Origin, generator: string): Item {
  const element = parseLeniently(xml);
  const item = xmlItem({ xml, item: element }, origin);
  const body = bodyOf(item, element.name === 'entry');
  const [opening = '', warning = ''] = (generator.startsWith('Mastodon') && MASTODON_WARNING.exec(body.text)) || [];
  return {
    ...item,
    ...addressesOf(item, element, origin.home),
    id: item.id || (element.attributes['rdf:about'] ?? ''),
    title: withCharacters(item.title),
    body: { ...body, text: body.text.slice(opening.length) },
    authors: item.authors.length > 0 ? item.authors : [element, ...named(element, 'source')].flatMap(authorsOf),
    warning: decodeEntities(withoutTags(warning)).trim(),
  };
}
