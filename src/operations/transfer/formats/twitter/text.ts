import { isWebUrl } from '../../../../base/http/urls.js';
import { unescapeHtml } from '../../../../base/text.js';
import { listAt, textAt } from '../../../../core/notes/json-paths.js';
import type { Value } from '../../../../core/notes/properties.js';
import { plainToMarkdown, type Span } from '../../text/plain.js';
import { type Account, idOf, type LongPost } from './account.js';

const SHORT_LINK_OR_NAME = /(https?:\/\/t\.co\/\w+|(?<![\w/])@\w+)/;
const OPENING_LENGTH = 60;

export function tweetIdIn(url: string): string | undefined {
  return /^https?:\/\/(?:\w+\.)?(?:twitter|x)\.com\/(?:#!\/)?[\w/]+\/status(?:es)?\/(\d+)/i.exec(url)?.[1];
}

function opening(text: string): string {
  const bare = text.replace(/https?:\/\/\S+|…/g, '').replace(/^(\s*@\w+)+/, '');
  return bare.replace(/\s+/g, '').slice(0, OPENING_LENGTH);
}

/** The whole text of a tweet that is cut short in the main list. */
function longPostOf({ longPosts }: Account, text: string, time: number): LongPost | undefined {
  const near = [0, -1, 1, -2, 2].flatMap((offset) => longPosts.get(Math.floor(time / 1000) + offset) ?? []);
  const start = near.length > 0 ? opening(text) : '';
  return start ? near.find((post) => opening(post.text).startsWith(start)) : undefined;
}

/** A tweet's text as Markdown, with its short links undone and without the link that stands for its media. */
export function tweetContent(account: Account, tweet: Value, media: Value[], time: number): string {
  const short = unescapeHtml(textAt(tweet, 'full_text') || textAt(tweet, 'text'));
  const long = longPostOf(account, short, time);
  const targets = new Map<string, string>([
    ...listAt(tweet, 'entities', 'urls').map((url) => [textAt(url, 'url'), textAt(url, 'expanded_url')] as const),
    ...listAt(long?.core, 'urls').map((url) => [textAt(url, 'shortUrl'), textAt(url, 'expandedUrl')] as const),
  ]);
  const mediaLinks = new Set(media.map((item) => textAt(item, 'url')));
  const mentions = [...listAt(tweet, 'entities', 'user_mentions'), ...listAt(long?.core, 'mentions')];
  const names = new Set(
    mentions.map((user) => `@${textAt(user, 'screen_name') || textAt(user, 'screenName')}`.toLowerCase()),
  );
  const span = (part: string, index: number): Span => {
    if (index % 2 === 0) return part;
    if (mediaLinks.has(part)) return '';
    if (part.startsWith('@')) {
      return names.has(part.toLowerCase()) ? { text: part, url: `https://twitter.com/${part.slice(1)}` } : part;
    }
    const target = targets.get(part) ?? '';
    const url = isWebUrl(target) ? target : part;
    return { text: url, url };
  };
  const spans = (long?.text ?? short).split(SHORT_LINK_OR_NAME).map(span);
  // What a long post quotes is in the short one only, beside the link to its own rest.
  const linked = new Set(spans.map((part) => (typeof part === 'string' ? '' : part.url)));
  const isMissing = (url: string): boolean => isWebUrl(url) && !linked.has(url) && tweetIdIn(url) !== idOf(tweet);
  const quoted = long ? [...new Set(targets.values())].filter(isMissing) : [];
  return plainToMarkdown([...spans, ...quoted.flatMap((url) => ['\n\n', { text: url, url }])]);
}
