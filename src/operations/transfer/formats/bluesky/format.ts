import { posix } from 'node:path';
import { UserError } from '../../../../base/errors.js';
import { collect } from '../../../../base/http/body.js';
import { isWebUrl } from '../../../../base/http/urls.js';
import { at, listAt, textAt } from '../../../../core/notes/json-paths.js';
import type { Value } from '../../../../core/notes/properties.js';
import type { ArchiveFile } from '../../archive/archive.js';
import { MAX_WHOLE_BYTES } from '../../limits.js';
import { citesIn, mediaValue, propertiesOf } from '../../post.js';
import type { Outcome, Reading } from '../../reading.js';
import { checkSize } from '../../text/decode.js';
import { plainToMarkdown, type Span } from '../../text/plain.js';
import { type Format, findFiles } from '../format.js';
import { readRepository } from './repository.js';
import { spansOf, webAddress } from './text.js';

interface Account {
  did: string;
  /** It asked not to be shown to people who are not signed in. */
  isHidden: boolean;
  pinned: string;
  /** Pictures and videos that lie beside the repository, by their CID. */
  blobs: Map<string, string>;
}

const POST = 'app.bsky.feed.post';
const REPOST = 'app.bsky.feed.repost';

function labelsOf(record: Value | undefined): string[] {
  return listAt(record, 'labels', 'values').map((label) => textAt(label, 'val'));
}

/** The repository only names a file. Bluesky's servers hold it. */
function attachment({ did, blobs }: Account, kind: 'image' | 'video', item: Value | undefined) {
  const cid = encodeURIComponent(textAt(item, kind, 'ref', '$link') || textAt(item, kind, 'cid'));
  const url =
    kind === 'image'
      ? `https://cdn.bsky.app/img/feed_fullsize/plain/${did}/${cid}@jpeg`
      : `https://bsky.social/xrpc/com.atproto.sync.getBlob?did=${did}&cid=${cid}`;
  return cid ? [{ url, alt: textAt(item, 'alt'), path: blobs.get(cid) }] : [];
}

function readPost(reading: Reading, account: Account, uri: string, post: Value): Outcome {
  const date = reading.date('createdAt', textAt(post, 'createdAt'), 'UTC');
  const embed = at(post, 'embed');
  const media = at(embed, 'media') ?? embed;
  const photos = [...listAt(media, 'images'), ...listAt(media, 'items')].flatMap((item) =>
    attachment(account, 'image', item),
  );
  const videos = attachment(account, 'video', media);
  const quoted = webAddress(textAt(embed, 'record', 'uri') || textAt(embed, 'record', 'record', 'uri'));
  const spans = spansOf(post);
  const cards = [textAt(media, 'external', 'uri'), quoted].filter(
    (url) => isWebUrl(url) && !spans.some((span) => typeof span !== 'string' && span.url === url),
  );
  if (embed && photos.length + videos.length === 0 && !quoted && !at(media, 'external')) {
    reading.report.tally('Embeds of kinds that are not known were left out', textAt(embed, '$type'));
  }
  const content = plainToMarkdown([...spans, ...cards.flatMap((url): Span[] => ['\n\n', { text: url, url }])]);
  const parent = textAt(post, 'reply', 'parent', 'uri');
  const own = `https://bsky.app/profile/${account.did}/post/`;
  return {
    properties: propertiesOf({
      content,
      published: date.text,
      photo: photos.map(mediaValue),
      video: videos.map(mediaValue),
      category: listAt(post, 'tags').map((tag) => textAt(tag)),
      sensitive: labelsOf(post).some((label) => !label.startsWith('!')) && 'true',
      visibility: (account.isHidden || labelsOf(post).includes('!no-unauthenticated')) && 'private',
      pinned: uri === account.pinned && 'true',
      syndication: webAddress(uri),
    }),
    origin: { key: `bluesky:${uri}` },
    order: date.time,
    files: [...photos, ...videos].flatMap(({ url, path }) => (path ? [[url, path]] : [])),
    parent: parent
      ? { key: `bluesky:${parent}`, url: webAddress(parent), isOwn: webAddress(parent).startsWith(own) }
      : undefined,
    cites: citesIn(content, (link) =>
      link.startsWith(own) ? `bluesky:at://${account.did}/${POST}/${link.slice(own.length)}` : undefined,
    ),
    isPlain: true,
  };
}

function readRepost(reading: Reading, { isHidden }: Account, uri: string, repost: Value): Outcome {
  const date = reading.date('createdAt', textAt(repost, 'createdAt'), 'UTC');
  const target = webAddress(textAt(repost, 'subject', 'uri'));
  if (!target) throw new UserError('The repost does not say what it reposts.');
  return {
    properties: propertiesOf({
      'repost-of': target,
      published: date.text,
      visibility: isHidden ? 'private' : 'unlisted',
    }),
    origin: { key: `bluesky:${uri}` },
    order: date.time,
  };
}

async function readFile(reading: Reading, file: ArchiveFile, blobs: Account['blobs']): Promise<void> {
  checkSize(file, MAX_WHOLE_BYTES);
  const { did, records } = readRepository(await collect(file.read()));
  const profile = records.get('app.bsky.actor.profile/self')?.();
  const isHidden = labelsOf(profile).includes('!no-unauthenticated');
  if (isHidden)
    reading.report.notice('The account was hidden from people who are not signed in, so its posts come in private.');
  const account = { did, isHidden, pinned: textAt(profile, 'pinnedPost', 'uri'), blobs };
  for (const [key, record] of records) {
    const collection = key.replace(/\/.*/s, '');
    const convert = collection === POST ? readPost : collection === REPOST ? readRepost : undefined;
    if (!collection.startsWith('app.bsky.')) reading.report.tally("Other apps' records were skipped", collection);
    await reading.take({ file: file.path, post: key }, () => {
      const outcome = convert?.(reading, account, `at://${did}/${key}`, record()) ?? 'notAPost';
      return typeof outcome === 'string' ? outcome : { ...outcome, authors: [[did, textAt(profile, 'displayName')]] };
    });
  }
}

export const bluesky: Format = {
  name: 'bluesky',
  // A CAR's header is a map with these two keys.
  find: (archive) => findFiles(archive, /\.car$/i, /^[\s\S]{2,4}eroots[\s\S]{0,200}gversion/),

  async read(reading, files) {
    const named = reading.archive.matching(/(^|\/)baf[a-z\d]{20,}(\.\w+)?$/);
    const blobs = new Map(named.map(({ path }) => [posix.parse(path).name, path]));
    for (const file of files) await reading.inFile(file, () => readFile(reading, file, blobs));
    return undefined;
  },
};
