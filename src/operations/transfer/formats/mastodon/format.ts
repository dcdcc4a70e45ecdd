import { UserError } from '../../../../base/errors.js';
import { isWebUrl } from '../../../../base/http/urls.js';
import { at, listAt, objectAt, textAt } from '../../../../core/notes/json-paths.js';
import { isObject, type Value } from '../../../../core/notes/properties.js';
import { FilesByName } from '../../archive/by-name.js';
import { citesIn, mediaValue, propertiesOf } from '../../post.js';
import type { Outcome, Reading } from '../../reading.js';
import type { Place } from '../../report.js';
import { type Format, findFiles } from '../format.js';
import { postContent } from './content.js';

const PUBLIC = /^(https:\/\/www\.w3\.org\/ns\/activitystreams#|as:)?Public$/;
/** Akkoma and Pleroma address a local-only post to everyone on their own server. */
const LOCAL = /^https?:\/\/[^#]+\/#Public$/;
/** Someone may be called "followers", but then nothing stands between `users` and that name. */
const FOLLOWERS = /(?<!\/users)\/followers\/?$/;

/** There is no field for it: it follows from whom a post is addressed to. */
function audienceOf(post: Value): 'public' | 'unlisted' | 'private' | 'direct' {
  const has = (field: string, address: RegExp): boolean =>
    listAt(post, field).some((to) => typeof to === 'string' && address.test(to));
  const reaches = (address: RegExp): boolean => has('to', address) || has('cc', address);
  if (reaches(PUBLIC) && textAt(post, 'localOnly') !== 'true') return has('to', PUBLIC) ? 'public' : 'unlisted';
  return [PUBLIC, LOCAL, FOLLOWERS].some(reaches) ? 'private' : 'direct';
}

function idOf(value: Value | undefined): string {
  return typeof value === 'string' ? value : textAt(value, 'id');
}

interface Attachment {
  kind: string;
  url: string;
  alt: string;
  path?: string;
}

function attachment(item: Value, postId: string, files: FilesByName): Attachment {
  const written = textAt(item, 'url');
  const type = textAt(item, 'mediaType') || textAt(item, 'type');
  const kind = /^(video|audio)/i.exec(type)?.[0].toLowerCase() ?? 'photo';
  // The export cuts the host off. This is where a server keeps its files unless it uses object storage.
  const onServer = `/system/${written.replace(/^.*?(?=media_attachments\/)|^\/+/, '')}`;
  const url = !written || isWebUrl(written) || !isWebUrl(postId) ? written : new URL(onServer, postId).href;
  const file = files.find(written, written.includes('media_attachments/') ? 2 : 1);
  return { kind, url, alt: textAt(item, 'name'), path: file?.path };
}

function pollOptions(post: Value): string[] {
  return [...listAt(post, 'oneOf'), ...listAt(post, 'anyOf')].map((option) => {
    const votes = textAt(option, 'replies', 'totalItems');
    return textAt(option, 'name') + (votes && ` (${votes} ${votes === '1' ? 'vote' : 'votes'})`);
  });
}

function readBoost(reading: Reading, activity: Value, place: Place): Outcome {
  const audience = audienceOf(activity);
  const target = idOf(at(activity, 'object'));
  if (audience === 'direct' && at(activity, 'to') !== undefined) return 'directMessage';
  // Until 2017 a post could be named by a `tag:` URI, which leads nowhere.
  if (target.startsWith('tag:')) return 'noAddress';
  if (!isWebUrl(target)) throw new UserError('The boost does not say what it boosts.');
  const date = reading.date('published', textAt(activity, 'published'), 'UTC');
  place.post = idOf(activity) || target;
  const visibility = audience === 'public' || audience === 'unlisted' ? 'unlisted' : 'private';
  return {
    properties: propertiesOf({ 'repost-of': target, published: date.text, visibility }),
    origin: { key: `mastodon:${idOf(activity) || `${date.time}:${target}`}` },
    order: date.time,
  };
}

function readActivity(reading: Reading, files: FilesByName, activity: Value, place: Place): Outcome {
  const type = textAt(activity, 'type').toLowerCase();
  if (type === 'announce') return readBoost(reading, activity, place);
  if (/^(like|follow|update|delete|undo|add|remove)$/.test(type)) return 'notAPost';
  if (type !== 'create') throw new UserError(`Its "type" is "${textAt(activity, 'type')}", not Create or Announce.`);
  const post = at(activity, 'object');
  const id = idOf(post);
  if (!isObject(post) || !id) throw new UserError('It holds no post with an "id".');
  place.post = id;
  const audience = audienceOf(at(post, 'to') === undefined ? activity : post);
  if (audience === 'direct') return 'directMessage';

  const date = reading.date('published', textAt(post, 'published') || textAt(activity, 'published'), 'UTC');
  const updated = textAt(post, 'updated');
  const html = textAt(post, 'content') || Object.values(objectAt(post, 'contentMap')).find((text) => text);
  const attachments = listAt(post, 'attachment').map((item) => attachment(item, id, files));
  const ofKind = (wanted: string): Value[] => attachments.filter(({ kind }) => kind === wanted).map(mediaValue);
  const hashtags = listAt(post, 'tag').filter((tag) => /^hashtag$/i.test(textAt(tag, 'type')));
  const parentId = idOf(at(post, 'inReplyTo'));
  const author = idOf(at(post, 'attributedTo')) || idOf(at(activity, 'actor')) || id.replace(/\/statuses\/.*/s, '');
  const content = postContent(typeof html === 'string' ? html : '', pollOptions(post));
  const ownKey = (link: string): string | undefined => {
    const long = link.replace(/\/@([^/@]+)\/(?=\d+$)/, '/users/$1/statuses/');
    return long.startsWith(`${author}/`) ? `mastodon:${long}` : undefined;
  };
  return {
    properties: propertiesOf({
      name: textAt(post, 'name'),
      content,
      'content-warning': textAt(post, 'summary'),
      sensitive: textAt(post, 'sensitive') === 'true' && 'true',
      published: date.text,
      updated: updated && reading.date('updated', updated, 'UTC').text,
      photo: ofKind('photo'),
      video: ofKind('video'),
      audio: ofKind('audio'),
      category: hashtags.map((tag) => textAt(tag, 'name').replace(/^#/, '')),
      visibility: audience !== 'public' && audience,
      syndication: [textAt(post, 'url'), id].find(isWebUrl),
    }),
    origin: { key: `mastodon:${id}` },
    order: date.time,
    files: attachments.flatMap(({ url, path }) => (path ? [[url, path]] : [])),
    cites: citesIn(content, ownKey),
    isPlain: true,
    parent: parentId
      ? { key: `mastodon:${parentId}`, url: parentId, isOwn: parentId.startsWith(`${author}/`) }
      : undefined,
  };
}

export const mastodon: Format = {
  name: 'mastodon',
  find: (archive) => findFiles(archive, /(^|\/)outbox\.json$/i, /^\s*\{[\s\S]*"ordered(Items|Collection)"/i),

  async read(reading, outboxes) {
    const files = new FilesByName(reading.archive);
    for (const file of outboxes) {
      await reading.takeItems(file, /^"orderedItems"\s*:$/i, (item, place) =>
        readActivity(reading, files, item, place),
      );
    }
    return undefined;
  },
};
