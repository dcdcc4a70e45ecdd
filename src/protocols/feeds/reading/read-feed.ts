import { UserError } from '../../../base/errors.js';
import { runGuarded, TooComplex } from '../../../base/guard/guard.js';
import { cleanLine } from '../../../base/text.js';
import { webAddress } from '../../../core/reader/clean/addresses.js';
import type { Post } from '../../../core/reader/post.js';
import { feedText } from './decode.js';
import type { Channel, Item } from './item.js';
import { jsonChannel } from './json-feed.js';
import { byKey } from './keys.js';
import { postOf } from './post.js';
import { xmlChannel } from './xml-feed.js';

const MAX_TITLE_LENGTH = 200;
const PAGE = /<(!doctype html|html|head|body|div|article)\b/i;

export interface Fetched {
  body: Buffer;
  /** Where it came from, after redirects. */
  url: string;
  contentType?: string;
}

export interface Feed extends Pick<Channel, 'title' | 'home' | 'iconUrl' | 'ttlMinutes'> {
  /** The latest first, and yet to go through `cleanPost`. One with no date has a `publishedAt` of 0. */
  posts: Post[];
}

async function pageChannel(text: string, url: string, limit: number): Promise<Channel | undefined> {
  if (!/\bh-?entry\b/.test(text)) return undefined;
  const { READ_PAGE } = await import('./h-feed.js');
  return runGuarded(READ_PAGE, { text, url, limit }).catch((error: unknown) => {
    throw error instanceof TooComplex ? new UserError('It is too tangled to read.') : error;
  });
}

/** Servers give feeds every type there is, so the text alone tells the format. */
async function channelIn(text: string, url: string, limit: number): Promise<Channel> {
  if (!text) throw new UserError('It is empty.');
  const isJson = text.startsWith('{');
  const channel = isJson
    ? jsonChannel(text, limit)
    : (xmlChannel(text, url, limit) ?? (await pageChannel(text, url, limit)));
  if (channel) return channel;
  throw new UserError(
    !isJson && PAGE.test(text) ? 'It is a web page, not a feed.' : 'It is not a feed that can be read.',
  );
}

function saysSomething({ title, body, address, about, enclosures }: Item): boolean {
  return Boolean(title || body.text || address || about || enclosures.length > 0);
}

/** The latest `limit` posts of RSS, Atom, a JSON Feed or a page with an h-feed. It fetches nothing. */
export async function readFeed({ body, url, contentType = '' }: Fetched, limit = 100): Promise<Feed> {
  const given = await channelIn(feedText(body, contentType), url, limit);
  const home = webAddress(given.home, url) || new URL('/', url).href;
  const title = cleanLine(given.title, MAX_TITLE_LENGTH) || new URL(home).hostname;
  const channel = { ...given, title, home, iconUrl: webAddress(given.iconUrl, url) };
  const posts = [...byKey(given.items.filter(saysSomething))].map(([key, item]) => postOf(key, item, channel));
  return { title, home, iconUrl: channel.iconUrl, ttlMinutes: given.ttlMinutes, posts };
}
