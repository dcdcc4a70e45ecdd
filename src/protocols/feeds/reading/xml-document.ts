import { UserError } from '../../../base/errors.js';
import { ItemSplitter } from './splitter.js';

/** Warnings from a server's scripts may come before the root. */
const ROOT = /<!--[\s\S]*?(?:-->|$)|<(html|body|rss|channel|rdf:RDF|(?:\w{1,20}:)?feed)[\s>]/gi;
const ATOM_PREFIX = /xmlns:(\w{1,20})=["']http:\/\/www\.w3\.org\/2005\/Atom/;

/** From the root on, with Atom's elements under the names that they usually have. */
function feedIn(text: string): string | undefined {
  for (const { 1: root, index } of text.matchAll(ROOT)) {
    const isPage = /^(html|body)$/i.test(root ?? '');
    // A page may quote a feed, but a feed that a theme has wrapped in one still declares itself.
    if (isPage && !text.startsWith('<?xml')) return undefined;
    if (!root || isPage) continue;
    const xml = text.slice(index);
    const prefix = ATOM_PREFIX.exec(xml.slice(0, 5000))?.[1];
    const usual = /feed$/.test(root) ? '' : 'atom:';
    return prefix && `${prefix}:` !== usual ? xml.replace(new RegExp(`(</?)${prefix}:`, 'g'), `$1${usual}`) : xml;
  }
  return undefined;
}

/** A comment or CDATA section that never ends would swallow all the items after it. */
function withoutUnclosed(xml: string, opener: string, closer: string): string {
  const end = Math.max(0, xml.lastIndexOf(closer));
  return xml.slice(0, end) + xml.slice(end).replaceAll(opener, '');
}

/** The source of each whole item of RSS or Atom, and of all that is around them. */
export function partsOf(text: string): { head: string; items: string[] } | undefined {
  const feed = feedIn(text);
  if (!feed) return undefined;
  const parts = { head: '', items: [] as string[] };
  const closed = withoutUnclosed(withoutUnclosed(feed, '<!--', '-->'), '<![CDATA[', ']]>');
  for (const { isItem, xml } of new ItemSplitter().split(closed)) {
    if (isItem) parts.items.push(xml);
    else parts.head += xml;
  }
  if (parts.items.length === 0 && !/<\/(rss|channel|feed|rdf:RDF)\s*>/i.test(feed))
    throw new UserError('It is cut off before its first post.');
  return { ...parts, head: parts.head || feed };
}
