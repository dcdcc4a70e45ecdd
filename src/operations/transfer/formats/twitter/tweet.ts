import { posix } from 'node:path';
import { UserError } from '../../../../base/errors.js';
import { listAt, textAt } from '../../../../core/notes/json-paths.js';
import type { Value } from '../../../../core/notes/properties.js';
import type { ArchiveFile } from '../../archive/archive.js';
import { pathOfLink } from '../../archive/by-name.js';
import { citesIn, mediaValue, type Post, propertiesOf } from '../../post.js';
import type { Outcome, Reading } from '../../reading.js';
import type { Place } from '../../report.js';
import { type Account, idOf } from './account.js';
import { tweetContent, tweetIdIn } from './text.js';

function statusUrl(username: string, id: string): string {
  return `https://twitter.com/${/^\w+$/.test(username) ? username : 'i/web'}/status/${id}`;
}

/** A video's `media_url` is only its thumbnail. Its file is named after one of its variants. */
function attachment(item: Value, files: ArchiveFile[]): { isVideo: boolean; url: string; alt: string; path?: string } {
  const variants = listAt(item, 'video_info', 'variants')
    .filter((variant) => textAt(variant, 'content_type') === 'video/mp4')
    .sort((a, b) => Number(textAt(b, 'bitrate')) - Number(textAt(a, 'bitrate')));
  const picture = textAt(item, 'media_url_https') || textAt(item, 'media_url');
  const isMoving = /^(video|animated_gif)$/.test(textAt(item, 'type'));
  const urls = isMoving ? variants.map((variant) => textAt(variant, 'url')) : [picture];
  const stems = urls.map((url) => `-${posix.parse(pathOfLink(url)).name}.`.toLowerCase());
  const file =
    files.find(({ path }) => stems.some((stem) => posix.basename(path).toLowerCase().includes(stem))) ??
    (isMoving ? files.find(({ path }) => /\.mp4$/i.test(path)) : undefined);
  if (file) files.splice(files.indexOf(file), 1);
  const alt = textAt(item, 'ext_alt_text') || textAt(item, 'alt_text');
  return { isVideo: isMoving && Boolean(file ?? urls[0]), url: urls[0] ?? picture, alt, path: file?.path };
}

function parentOf(account: Account, tweet: Value): Post['parent'] {
  const id = textAt(tweet, 'in_reply_to_status_id_str') || textAt(tweet, 'in_reply_to_status_id');
  if (!/^\d+$/.test(id)) return undefined;
  const url = statusUrl(textAt(tweet, 'in_reply_to_screen_name'), id);
  return { key: `twitter:${id}`, url, isOwn: account.id !== '' && addresseeOf(tweet) === account.id };
}

function addresseeOf(tweet: Value): string {
  return textAt(tweet, 'in_reply_to_user_id_str') || textAt(tweet, 'in_reply_to_user_id');
}

export function readTweet(reading: Reading, account: Account, tweet: Value, place: Place): Outcome {
  const id = idOf(tweet);
  if (!/^\d{1,25}$/.test(id)) throw new UserError('It has no "id_str".');
  place.post = id;
  if (account.circleIds.has(id)) return 'circle';
  const versions = [
    ...listAt(tweet, 'edit_info', 'initial', 'editTweetIds'),
    ...listAt(tweet, 'edit_info', 'edit', 'editControlInitial', 'editTweetIds'),
  ].map(String);
  if (versions.includes(id) && versions.at(-1) !== id) return 'earlierVersion';

  const date = reading.date('created_at', textAt(tweet, 'created_at'), 'UTC');
  const extended = listAt(tweet, 'extended_entities', 'media');
  const media = extended.length > 0 ? extended : listAt(tweet, 'entities', 'media');
  const content = tweetContent(account, tweet, media, date.time);
  if (!content && media.length === 0) throw new UserError('It has neither "full_text" nor media.');
  const unclaimed = [...(account.media.get(id) ?? [])];
  const attachments = media.map((item) => attachment(item, unclaimed));
  const url = statusUrl(account.username || textAt(tweet, 'user', 'screen_name'), id);
  const parent = parentOf(account, tweet);
  const isRetweet = /^RT @\w+:/.test(textAt(tweet, 'full_text') || textAt(tweet, 'text'));
  const isToSomeone = !parent && !['', account.id].includes(addresseeOf(tweet));
  const isAside = isRetweet || isToSomeone || /community-tweet[^/]*$/i.test(place.file);
  return {
    properties: propertiesOf({
      content,
      published: date.text,
      photo: attachments.filter(({ isVideo }) => !isVideo).map(mediaValue),
      video: attachments.filter(({ isVideo }) => isVideo).map(mediaValue),
      category: listAt(tweet, 'entities', 'hashtags').map((tag) => textAt(tag, 'text')),
      sensitive: media.length > 0 && textAt(tweet, 'possibly_sensitive') === 'true' && 'true',
      visibility:
        account.isProtected || textAt(tweet, 'user', 'protected') === 'true' ? 'private' : isAside && 'unlisted',
      // The archive does not name the original, but a retweet's own address leads to it.
      [isRetweet ? 'repost-of' : 'syndication']: url,
    }),
    // A later export may hold a later version, which is still the same post.
    origin: { key: `twitter:${versions.includes(id) ? versions[0] : id}` },
    order: date.time,
    files: attachments.flatMap(({ url, path }) => (path ? [[url, path]] : [])),
    parent,
    cites: citesIn(content, (link) => tweetIdIn(link)?.replace(/^/, 'twitter:')),
    isAside,
    isPlain: true,
    isPartial: reading.archive.size === 1,
  };
}
