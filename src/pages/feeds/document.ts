import type { Context } from '../../base/context.js';
import { type FeedFormat, feedRoute } from '../../base/http/feed-urls.js';
import { tagRoute } from '../../base/http/urls.js';
import { listedNotes } from '../../core/notes/listing/lists.js';
import type { Cursor } from '../../core/notes/listing/paging.js';
import type { ShownNote } from '../../core/notes/note.js';
import type { Tag } from '../../core/notes/tags.js';
import { avatarUrl } from '../../core/settings/avatar.js';
import { readSiteSettings } from '../../core/settings/store.js';
import { type Channel, type Entry, entryOf, type Serializer } from './entry.js';
import { jsonSerializer } from './json.js';
import { atomSerializer, rssSerializer } from './xml.js';

const SERIALIZERS: Record<FeedFormat, (channel: Channel) => Serializer> = {
  rss: rssSerializer,
  atom: atomSerializer,
  json: jsonSerializer,
};

const BATCH = 50;

/** Each batch is a query of its own, so a slow reader holds no statement or snapshot open. */
function* batches({ db, config }: Context, tag: string | undefined): Generator<ShownNote[]> {
  let before: Cursor | undefined;
  for (let left = config.RSS_ITEM_LIMIT; left > 0; left -= BATCH) {
    const notes = listedNotes(db, { tag, before, limit: Math.min(BATCH, left) });
    before = notes.at(-1);
    if (!before) return;
    yield notes;
  }
}

function channelOf({ db, urls, config }: Context, format: FeedFormat, tag: Tag | undefined, entries: Entry[]): Channel {
  const site = readSiteSettings(db);
  return {
    title: tag ? `#${tag.name} · ${site.name}` : site.name,
    description: site.description || `Notes by ${site.author || site.name}`,
    home: tag ? urls.absolute(tagRoute(tag.tag)) : urls.home,
    self: urls.absolute(feedRoute(format, tag?.tag)),
    hub: config.WEBSUB_HUB,
    language: site.language,
    author: {
      name: site.author || site.name,
      url: urls.home,
      avatar: avatarUrl({ db, urls }, site.avatar) || undefined,
    },
    // Not the clock: the same notes must give the same bytes, and so the same ETag.
    updated: new Date(Math.max(0, ...entries.map((entry) => entry.updated.getTime()))),
  };
}

/** A feed, piece by piece. Nothing is read until a piece is asked for. */
export function* feedDocument(context: Context, format: FeedFormat, tag: Tag | undefined): Generator<string> {
  const start = (entries: Entry[]): Serializer => SERIALIZERS[format](channelOf(context, format, tag, entries));
  let serializer: Serializer | undefined;
  for (const notes of batches(context, tag?.tag)) {
    const entries = notes.map((note) => entryOf(context, note));
    const isFirst = !serializer;
    serializer ??= start(entries);
    yield (isFirst ? serializer.head : serializer.separator) + serializer.entries(entries);
  }
  const { head, tail } = serializer ?? start([]);
  yield serializer ? tail : head + tail;
}
