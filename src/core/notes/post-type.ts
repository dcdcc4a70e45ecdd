import { firstText, type Properties, valuesOf } from './properties.js';

export const POST_TYPES = [
  'note',
  'article',
  'photo',
  'video',
  'audio',
  'reply',
  'like',
  'repost',
  'bookmark',
  'rsvp',
  'checkin',
  'event',
  'page',
] as const;
export type PostType = (typeof POST_TYPES)[number];

const BY_PROPERTY: [string, PostType][] = [
  ['repost-of', 'repost'],
  ['like-of', 'like'],
  ['in-reply-to', 'reply'],
  ['bookmark-of', 'bookmark'],
  ['checkin', 'checkin'],
];
const BY_FILE: [string, PostType][] = [
  ['video', 'video'],
  ['audio', 'audio'],
  ['photo', 'photo'],
];

/**
 * Post Type Discovery, with the bookmarks, check-ins and audio that clients also send. `isIllustrated`: it has a title,
 * and its files stand in its text, so they do not make it a post of their kind.
 */
export function postTypeOf(type: string, properties: Properties, isIllustrated = false): PostType {
  if (valuesOf(properties, 'mp-channel').includes('pages')) return 'page';
  if (type === 'h-event') return 'event';
  if (/^(yes|no|maybe|interested)$/i.test(firstText(properties, 'rsvp'))) return 'rsvp';
  const signs = isIllustrated ? BY_PROPERTY : [...BY_PROPERTY, ...BY_FILE];
  const match = signs.find(([name]) => valuesOf(properties, name).some((value) => value !== ''));
  return match?.[1] ?? (firstText(properties, 'name') ? 'article' : 'note');
}
