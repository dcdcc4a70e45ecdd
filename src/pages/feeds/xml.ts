import { Feed, type Item } from 'feed';
import { escapeHtml, printable } from '../../base/text.js';
import type { Channel, Entry, Serializer } from './entry.js';

// `feed` leaves gaps that these three close, one for each place where it puts a string.

/** It takes `&amp;` in text for already escaped, and would turn a literal one into `&`. */
const asText = (text: string): string => printable(text).replaceAll('&', '&amp;');
/** It splits only the first `]]>`. CDATA here always holds HTML, where the entity means the same. */
const asCdata = (html: string): string => printable(html).replaceAll(']]>', ']]&gt;');
/** It does not escape `<` in attributes. This marks it, with a character that no text holds, for `finish`. */
const asAttribute = (text: string): string => printable(text).replaceAll('<', '\u0001');
const finish = (xml: string): string => xml.replaceAll('\u0001', '&lt;');

function feedOf(channel: Channel): Feed {
  const { author } = channel;
  return new Feed({
    id: channel.self,
    title: asText(channel.title),
    description: asText(channel.description),
    link: channel.home,
    feed: channel.self,
    hub: channel.hub,
    language: channel.language,
    author: { name: asText(author.name), link: author.url },
    image: author.avatar && asText(author.avatar),
    updated: channel.updated,
    generator: 'StarPunk',
  });
}

/** `feed` builds one string, so each batch is built as a feed of its own and its items are cut out. */
function inBatches(
  channel: Channel,
  write: (feed: Feed) => string,
  end: string,
  itemOf: (entry: Entry) => Item,
): Serializer {
  const empty = write(feedOf(channel));
  const split = empty.lastIndexOf('\n', empty.lastIndexOf(end)) + 1;
  const tail = empty.slice(split);
  return {
    head: empty.slice(0, split),
    separator: '',
    tail,
    entries(batch) {
      const feed = feedOf(channel);
      for (const entry of batch) feed.addItem(itemOf(entry));
      return finish(write(feed).slice(split, -tail.length));
    },
  };
}

export function rssSerializer(channel: Channel): Serializer {
  return inBatches(
    channel,
    (feed) => feed.rss2(),
    '</channel>',
    (entry) => ({
      title: '',
      guid: asText(entry.id),
      link: entry.url,
      date: entry.published,
      description: asCdata(entry.html || '<p></p>'),
      category: entry.tags.map((tag) => ({ name: asText(tag) })),
      enclosure: entry.enclosures[0],
      // An RSS title is plain text, which its CDATA could not always hold.
      extensions: entry.title ? [{ name: 'title', objects: { _text: asText(entry.title) } }] : [],
    }),
  );
}

/** An Atom id has to be an absolute IRI, and an imported note's guid can be any word. */
function atomId(guid: string): string {
  return URL.canParse(guid) ? guid : `urn:starpunk:${encodeURIComponent(guid)}`;
}

export function atomSerializer(channel: Channel): Serializer {
  const serializer = inBatches(
    channel,
    (feed) => feed.atom1(),
    '</feed>',
    (entry) => ({
      title: escapeHtml(entry.title ?? ''),
      id: atomId(entry.id),
      link: entry.url,
      date: entry.updated,
      published: entry.published,
      content: asCdata(entry.html),
      category: entry.tags.map((tag) => ({ term: asAttribute(tag) })),
      enclosure: entry.enclosures[0],
    }),
  );
  return {
    ...serializer,
    entries(batch) {
      // It makes up an enclosure's type from the file's extension: audio becomes `image/mp3`.
      const types = batch.flatMap(({ enclosures }) => enclosures[0]?.type ?? []);
      // And it labels every title as HTML, whose entities some readers show. Escaped as it is, that is XML text.
      return serializer
        .entries(batch)
        .replace(/(<link rel="enclosure" href="[^"]*" type=")[^"]*/g, (_, start) => start + (types.shift() ?? ''))
        .replace(/<title type="html"><!\[CDATA\[([^<]*)\]\]><\/title>/g, '<title>$1</title>');
    },
  };
}
