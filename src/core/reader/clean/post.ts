import { hash } from 'node:crypto';
import { cleanLine, clip, printable } from '../../../base/text.js';
import { isPlainUrl, MAX_URL_LENGTH } from '../../responses/plain-url.js';
import type { Attachment, Author, Cited, Poll, Post } from '../post.js';
import { webAddress } from './addresses.js';
import { cleanHtml } from './html.js';
import { MAX_ALT_LENGTH } from './images.js';

/** In characters, and in items. */
export const POST_LIMITS = { name: 200, title: 500, warning: 1000, attachments: 30, options: 50, emoji: 100 };

/** A page repeats it wherever the code stands. */
const MAX_EMOJI_URL_LENGTH = 500;
const LAST_TIME = Date.UTC(9999, 0);
const LANGUAGE = /^[a-z]{2,3}(-[a-z\d]{2,8}){0,3}$/i;
const EMOJI_CODE = /^[\w@.+-]{1,60}$/;

function wholeNumber(value: number | undefined, most: number): number | undefined {
  return value !== undefined && value >= 0 && value <= most ? Math.round(value) : undefined;
}

const timeOf = (time?: number): number | undefined => wholeNumber(time, LAST_TIME);
const countOf = (count?: number): number | undefined => wholeNumber(count, 1e9);

function cleanAuthor({ account, name, handle, url, faceUrl }: Author, base: string): Author {
  return {
    account: isPlainUrl(account) ? account : '',
    name: cleanLine(name, POST_LIMITS.name),
    handle: cleanLine(handle, POST_LIMITS.name),
    url: webAddress(url, base),
    faceUrl: webAddress(faceUrl, base),
  };
}

function cleanAttachment({ kind, url, alt, posterUrl, width, height, seconds }: Attachment, base: string): Attachment {
  return {
    kind,
    url: webAddress(url, base),
    alt: clip(printable(alt).trim(), MAX_ALT_LENGTH),
    posterUrl: webAddress(posterUrl, base) || undefined,
    width: countOf(width) || undefined,
    height: countOf(height) || undefined,
    seconds: countOf(seconds) || undefined,
  };
}

function cleanPoll({ options, voters, endsAt }: Poll): Poll {
  return {
    options: options
      .slice(0, POST_LIMITS.options)
      .map(({ name, votes }) => ({ name: cleanLine(name, POST_LIMITS.title), votes: countOf(votes) ?? 0 })),
    voters: countOf(voters),
    endsAt: timeOf(endsAt),
  };
}

function cleanEmoji(emoji: Record<string, string>): Record<string, string> {
  const pairs = Object.entries(emoji).filter(([code, url]) => EMOJI_CODE.test(code) && isPlainUrl(url));
  return Object.fromEntries(pairs.filter(([, url]) => url.length <= MAX_EMOJI_URL_LENGTH).slice(0, POST_LIMITS.emoji));
}

async function cleanCited(cited?: Cited): Promise<Cited | undefined> {
  const post = cited?.post && (await cleanPost({ ...cited.post, parent: undefined, quote: undefined }));
  const url = webAddress(cited?.url) || (post?.url ?? '');
  return url || post ? { url, post } : undefined;
}

/** Makes somebody else's post safe to store: every field bounded, every address absolute and plain, or gone. */
export async function cleanPost(post: Post): Promise<Post> {
  const url = webAddress(post.url, post.base);
  const base = webAddress(post.base) || url || webAddress(post.key);
  const quote = await cleanCited(post.quote);
  const language = post.language?.trim().replaceAll('_', '-') ?? '';
  return {
    from: post.from,
    key: post.key.length <= MAX_URL_LENGTH ? post.key : hash('sha256', post.key),
    url,
    author: cleanAuthor(post.author, base),
    title: cleanLine(post.title, POST_LIMITS.title),
    html: await cleanHtml(post.html, { base, hasQuote: quote !== undefined }),
    publishedAt: timeOf(post.publishedAt) ?? Date.now(),
    isPrivate: post.isPrivate,
    attachments: post.attachments
      .slice(0, POST_LIMITS.attachments)
      .map((attachment) => cleanAttachment(attachment, base))
      .filter((attachment) => attachment.url),
    editedAt: timeOf(post.editedAt),
    language: LANGUAGE.test(language) ? language : undefined,
    warning: cleanLine(post.warning ?? '', POST_LIMITS.warning) || undefined,
    isSensitive: post.isSensitive,
    coverUrl: webAddress(post.coverUrl, base) || undefined,
    link: webAddress(post.link, base) || undefined,
    poll: post.poll && cleanPoll(post.poll),
    parent: await cleanCited(post.parent),
    quote,
    emoji: post.emoji && cleanEmoji(post.emoji),
  };
}
