import { Feed } from 'feed';
import type { Channel, Entry, Serializer } from './entry.js';

function serialize({ title, description, home, self, author }: Channel, entries: Entry[]): { items: object[] } {
  const feed = new Feed({ title, description, link: home, feedLinks: { json: self }, image: author.avatar });
  for (const entry of entries) {
    feed.addItem({
      id: entry.id,
      title: entry.title ?? '',
      link: entry.url,
      content: entry.html,
      image: entry.image,
      published: entry.published,
      date: entry.updated,
      category: entry.tags.length > 0 ? entry.tags.map((name) => ({ name })) : undefined,
    });
  }
  return JSON.parse(feed.json1());
}

function attachmentsOf(entry: Entry | undefined): object[] | undefined {
  if (!entry?.enclosures.length) return undefined;
  return entry.enclosures.map(({ url, type, length }) => ({ url, mime_type: type, size_in_bytes: length }));
}

/** `feed` writes version 1 and no attachments. This adds what 1.1 has. */
export function jsonSerializer(channel: Channel): Serializer {
  const { items, ...version1 } = serialize(channel, []);
  const empty = JSON.stringify({
    ...version1,
    version: 'https://jsonfeed.org/version/1.1',
    authors: [channel.author],
    language: channel.language,
    hubs: channel.hub && [{ type: 'WebSub', url: channel.hub }],
    items,
  });
  return {
    head: empty.slice(0, -']}'.length),
    separator: ',',
    tail: '\n]}\n',
    entries: (batch) =>
      serialize(channel, batch)
        .items.map((item, index) => `\n${JSON.stringify({ ...item, attachments: attachmentsOf(batch[index]) })}`)
        .join(','),
  };
}
