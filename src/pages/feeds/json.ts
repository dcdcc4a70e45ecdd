import type { Channel, Entry, Serializer } from './entry.js';

function itemOf({ id, html, url, title, image, updated, published, tags, enclosures }: Entry): object {
  const attachments = enclosures.map(({ url, type, length }) => ({ url, mime_type: type, size_in_bytes: length }));
  return {
    id,
    content_html: html,
    url,
    title: title || undefined,
    image,
    date_modified: updated.toISOString(),
    date_published: published.toISOString(),
    tags: tags.length > 0 ? tags : undefined,
    attachments: attachments.length > 0 ? attachments : undefined,
  };
}

export function jsonSerializer(channel: Channel): Serializer {
  const empty = JSON.stringify({
    version: 'https://jsonfeed.org/version/1.1',
    title: channel.title,
    home_page_url: channel.home,
    feed_url: channel.self,
    description: channel.description,
    icon: channel.author.avatar,
    authors: [channel.author],
    language: channel.language,
    hubs: channel.hub && [{ type: 'WebSub', url: channel.hub }],
    items: [],
  });
  return {
    head: empty.slice(0, -']}'.length),
    separator: ',',
    tail: '\n]}\n',
    entries: (batch) => batch.map((entry) => `\n${JSON.stringify(itemOf(entry))}`).join(','),
  };
}
