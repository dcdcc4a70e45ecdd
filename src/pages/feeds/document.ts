import type { Context } from '../../base/context.js';
import { type FeedFormat, feedRoute } from '../../base/http/feed-urls.js';
import { tagRoute } from '../../base/http/urls.js';
import { listedNotes } from '../../core/notes/listing/lists.js';
import type { Cursor } from '../../core/notes/listing/paging.js';
import type { Tag } from '../../core/notes/tags.js';
import { settingOf } from '../../core/settings/admin-settings.js';
import { avatarUrl } from '../../core/settings/avatar.js';
import { readSiteSettings } from '../../core/settings/store.js';
import { type Channel, type Entry, entryOf } from './entry.js';
import { FORMATS } from './formats.js';

const BATCH = 50;

/** Each batch is a query of its own, so a slow reader holds no statement or snapshot open. */
function* batches(context: Context, tag: string | undefined): Generator<Entry[], undefined> {
  let before: Cursor | undefined;
  for (let left = context.config.RSS_ITEM_LIMIT; left > 0; left -= BATCH) {
    const notes = listedNotes(context.db, { tag, before, limit: Math.min(BATCH, left) });
    before = notes.at(-1);
    if (!before) return;
    yield notes.map((note) => entryOf(context, note));
  }
}

function channelOf(context: Context, format: FeedFormat, tag: Tag | undefined, entries: Entry[]): Channel {
  const { db, urls } = context;
  const site = readSiteSettings(db);
  return {
    title: tag ? `#${tag.name} · ${site.name}` : site.name,
    description: site.description || `Notes by ${site.author || site.name}`,
    home: tag ? urls.absolute(tagRoute(tag.tag)) : urls.home,
    self: urls.absolute(feedRoute(format, tag?.tag)),
    hub: settingOf(context, 'WEBSUB_HUB'),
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

/**
 * A feed, piece by piece. Nothing is read until a piece is asked for. `feed` builds a whole document at once, so each
 * batch is a feed of its own, less the head and tail that it shares with an empty one.
 */
export function* feedDocument(context: Context, format: FeedFormat, tag: Tag | undefined): Generator<string> {
  const { write, gap, separator } = FORMATS[format];
  const rest = batches(context, tag?.tag);
  const first = rest.next().value ?? [];
  const channel = channelOf(context, format, tag, first);
  const empty = write(channel, []);
  const headLength = empty.search(gap);
  const tail = empty.slice(headLength);
  yield write(channel, first).slice(0, -tail.length);
  for (const entries of rest) yield separator + write(channel, entries).slice(headLength, -tail.length);
  yield `${tail}\n`;
}
