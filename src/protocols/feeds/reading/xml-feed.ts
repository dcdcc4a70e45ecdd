import { UserError } from '../../../base/errors.js';
import { hostOf } from '../../../base/http/urls.js';
import { webAddress } from '../../../core/reader/clean/addresses.js';
import type { Origin } from './addresses.js';
import { newest } from './dates.js';
import { DATES, firstOf, named, ranked, UPDATES } from './elements.js';
import type { Channel, Item, Person } from './item.js';
import { parseLeniently } from './lenient-xml.js';
import { decodeEntities } from './plain.js';
import { ItemSplitter } from './splitter.js';
import { childText, type Element } from './xml.js';
import { personIn, xmlItem } from './xml-item.js';
import { pictureUrl } from './xml-media.js';
import { titleOf } from './xml-text.js';

/** A page may quote a feed. Warnings from a server's scripts may come before one. */
const ROOT = /<!--[\s\S]*?(?:-->|$)|<(html|body|rss|channel|rdf:RDF|(?:\w{1,20}:)?feed)[\s>]/gi;
const ATOM_PREFIX = /xmlns:(\w{1,20})=["']http:\/\/www\.w3\.org\/2005\/Atom/;
const DATE_TAGS = [DATES, UPDATES].map(
  (names) => new RegExp(`<(?:${names.join('|')})>(?:\\s*<!\\[CDATA\\[)?([^<\\]]*)`, 'i'),
);
const PERIOD_MINUTES = new Map(Object.entries({ hourly: 60, daily: 1440, weekly: 10_080, monthly: 43_200 }));
const AUTHORS = ['atom:author', 'author', 'dc:creator', 'itunes:author', 'dc:author'];
/** Mastodon writes the label in the author's language. */
const MASTODON_WARNING = /^<p><strong>[^<]*<\/strong>([^<]*)<\/p>\s*<hr ?\/?>/;

/** From the root on, with Atom's elements under the names that they usually have. */
function feedIn(text: string): string | undefined {
  for (const { 1: root, index } of text.matchAll(ROOT)) {
    if (!root) continue;
    if (/^(html|body)$/i.test(root)) return undefined;
    const xml = text.slice(index);
    const prefix = ATOM_PREFIX.exec(xml.slice(0, 5000))?.[1];
    const usual = /feed$/.test(root) ? '' : 'atom:';
    return prefix && `${prefix}:` !== usual ? xml.replace(new RegExp(`(</?)${prefix}:`, 'g'), `$1${usual}`) : xml;
  }
  return undefined;
}

function authorsOf(holder: Element): Person[] {
  return ranked(holder, AUTHORS).map(personIn);
}

function ttlOf(channel: Element): number | undefined {
  const period = PERIOD_MINUTES.get(childText(channel, 'sy:updateperiod')) ?? 0;
  const minutes = Number(childText(channel, 'ttl')) || period / (Number(childText(channel, 'sy:updatefrequency')) || 1);
  return minutes > 0 && Number.isFinite(minutes) ? minutes : undefined;
}

function homeOf(channel: Element): string {
  const links = named(channel, 'link', 'atom:link').filter(({ attributes }) => attributes.href);
  const page = links.find(({ attributes: { rel = 'alternate' } }) => rel === 'alternate');
  return named(channel, 'link').find(({ text }) => text.trim())?.text ?? page?.attributes.href ?? '';
}

function iconOf(root: Element, channel: Element): string {
  const images = [...named(channel, 'image'), ...named(root, 'image')].map((image) => childText(image, 'url'));
  const others = [pictureUrl(named(channel, 'itunes:image')[0]), childText(channel, 'logo')];
  return [firstOf(channel, 'webfeeds:icon', 'icon'), ...images, ...others].find(Boolean) ?? '';
}

/** What only a reader wants to know of an item is added here. */
function readItem(xml: string, origin: Origin, generator: string): Item {
  const element = parseLeniently(xml);
  const item: Item = xmlItem({ xml, item: element }, origin);
  item.id ||= element.attributes['rdf:about'] ?? '';
  if (item.authors.length === 0) item.authors = [element, ...named(element, 'source')].flatMap(authorsOf);
  // A forum's link is what is discussed.
  const discussion = childText(element, 'comments');
  const isOwn = (url: string): boolean => hostOf(url) === hostOf(origin.home);
  if (isOwn(discussion) && !isOwn(item.address) && !discussion.includes('#'))
    [item.address, item.about] = [discussion, item.address];
  // Bluesky's descriptions are plain text, whatever they look like.
  if (item.id.startsWith('at://')) item.body.format = 'plain';
  const warned = generator.startsWith('Mastodon') && MASTODON_WARNING.exec(item.body.text);
  if (warned) {
    item.warning = decodeEntities(warned[1] ?? '');
    item.body.text = item.body.text.slice(warned[0].length);
  }
  return item;
}

/** RSS and Atom. An item that is cut off or cannot be read is left out. */
export function xmlChannel(text: string, url: string, limit: number): Channel | undefined {
  const splitter = new ItemSplitter();
  const items: string[] = [];
  let head = '';
  for (const { isItem, xml } of splitter.split(feedIn(text) ?? '')) {
    if (isItem) items.push(xml);
    else head += xml;
  }
  const root = parseLeniently(head);
  const channel = /^(feed|channel)$/.test(root.name) ? root : named(root, 'channel')[0];
  if (!channel) return undefined;
  const written = channel.attributes['xml:base'] ?? root.attributes['xml:base'];
  const base = webAddress(written, url);
  const home = webAddress(homeOf(channel), base || url);
  const dateOf = (xml: string): string | undefined => (DATE_TAGS[0]?.exec(xml) ?? DATE_TAGS[1]?.exec(xml))?.[1]?.trim();
  const generator = childText(channel, 'generator');
  return {
    title: titleOf({ xml: head, item: channel }),
    home,
    iconUrl: webAddress(iconOf(root, channel), base || url),
    author: authorsOf(channel)[0],
    language: firstOf(channel, 'language', 'dc:language') || (root.attributes['xml:lang'] ?? ''),
    ttlMinutes: ttlOf(channel),
    items: newest(items, limit, dateOf).flatMap((xml) => {
      try {
        return readItem(xml, { home: home || url, base }, generator);
      } catch (error) {
        if (error instanceof UserError) return [];
        throw error;
      }
    }),
  };
}
