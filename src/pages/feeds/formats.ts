import { Feed, type FeedOptions, type Item } from 'feed';
import type { FeedFormat } from '../../base/http/feed-urls.js';
import { printable } from '../../base/text.js';
import type { Channel, Entry } from './entry.js';
import {
  asAttribute,
  asCdata,
  asText,
  atomEnclosure,
  atomTitle,
  exactId,
  jsonExtensions,
  mendAtom,
  rssTitle,
} from './workarounds.js';

interface Format {
  /** A whole feed of these entries. */
  write(channel: Channel, entries: Entry[]): string;
  /** Finds where the entries would go in a feed that has none. */
  gap: RegExp;
  /** Goes between two batches of entries. */
  separator: string;
}

function feedOf(options: FeedOptions, items: Item[]): Feed {
  const feed = new Feed(options);
  for (const item of items) feed.addItem(item);
  return feed;
}

function xmlOptions({ title, description, home, self, hub, language, author, updated }: Channel): FeedOptions {
  return {
    id: asText(self),
    title: asText(title),
    description: asText(description),
    link: home,
    feed: self,
    hub,
    language,
    author: { name: asText(author.name), link: author.url },
    image: author.avatar && asText(author.avatar),
    updated,
    generator: 'StarPunk',
  };
}

function rssItem({ title, id, url, published, html, tags, enclosures }: Entry): Item {
  return {
    title: '',
    extensions: rssTitle(title),
    guid: asText(id),
    link: url,
    date: published,
    // An item needs a title or a description.
    description: asCdata(html || '<p></p>'),
    category: tags.map((tag) => ({ name: asText(tag) })),
    enclosure: enclosures[0],
  };
}

/** An Atom id has to be an absolute IRI, and an imported note's guid can be any word. */
function atomId(guid: string): string {
  return URL.canParse(guid) ? guid : `urn:starpunk:${encodeURIComponent(guid)}`;
}

function atomItem({ title, id, url, published, updated, html, tags, enclosures }: Entry): Item {
  return {
    title: atomTitle(title),
    id: exactId(atomId(printable(id))),
    link: url,
    date: updated,
    published,
    content: asCdata(html),
    category: tags.map((tag) => ({ term: asAttribute(tag) })),
    enclosure: atomEnclosure(enclosures[0]),
  };
}

function jsonItem({ title = '', id, url, published, updated, html, tags, image, enclosures }: Entry): Item {
  const attachments = enclosures.map(({ url, type, length }) => ({ url, mime_type: type, size_in_bytes: length }));
  return {
    title,
    id,
    link: url,
    date: updated,
    published,
    content: html,
    image,
    category: tags.length > 0 ? tags.map((name) => ({ name })) : undefined,
    extensions: attachments.length > 0 ? jsonExtensions({ attachments }) : [],
  };
}

/** `feed` writes version 1. Its extensions supply what 1.1 has. */
function jsonFeed({ title, description, home, self, hub, language, author }: Channel, entries: Entry[]): string {
  const options = { title, description, link: home, feedLinks: { json: self }, image: author.avatar };
  const feed = feedOf(options, entries.map(jsonItem));
  const hubs = hub && [{ type: 'WebSub', url: hub }];
  const additions = { version: 'https://jsonfeed.org/version/1.1', authors: [author], language, hubs };
  for (const extension of jsonExtensions(additions)) feed.addExtension(extension);
  return feed.json1();
}

export const FORMATS: Record<FeedFormat, Format> = {
  rss: {
    write: (channel, entries) => feedOf(xmlOptions(channel), entries.map(rssItem)).rss2(),
    gap: /\n *<\/channel>/,
    separator: '',
  },
  atom: {
    write: (channel, entries) => mendAtom(feedOf(xmlOptions(channel), entries.map(atomItem)).atom1()),
    gap: /\n<\/feed>/,
    separator: '',
  },
  json: { write: jsonFeed, gap: /\]\n\}$/, separator: ',' },
};
