import type { Context } from '../../../base/context.js';
import { InvalidInput, UserError } from '../../../base/errors.js';
import { fetchOutbound, type OutboundResponse } from '../../../base/http/outbound/fetch.js';
import type { Post } from '../../../core/reader/post.js';
import { cleanFeedPost } from '../posts.js';
import { feedText } from '../reading/decode.js';
import { type Feed, readFeed } from '../reading/read-feed.js';
import { feedRequest } from '../request.js';
import { addressToAsk, usualAddresses } from './guesses.js';
import { feedLinksIn } from './links.js';

const [PREVIEWED, MAX_CHOICES] = [3, 5];
/** The latest posts come first, so the start of a large feed will do. */
const MAX_BYTES = 3 * 2 ** 20;
const PATIENCE_MS = 25_000;
/** Without it, YouTube shows Europe a page that asks for consent. */
const YOUTUBE_HEADERS = { cookie: 'SOCS=CAI' };

export interface FoundFeed extends Pick<Feed, 'title' | 'home' | 'posts'> {
  address: string;
}

async function get(context: Context, url: string, signal: AbortSignal): Promise<OutboundResponse> {
  const request = feedRequest(/^https:\/\/(\w+\.)?youtube\.com\//.test(url) ? YOUTUBE_HEADERS : {});
  const response = await fetchOutbound(context, url, { ...request, maxBytes: MAX_BYTES, truncate: true, signal });
  if (response.status === 200) return response;
  throw new UserError(`${new URL(response.url).host} answered ${response.status}. Check the address.`);
}

async function feedIn({ body, url, chain, isMoved, headers }: OutboundResponse): Promise<FoundFeed> {
  const feed = await readFeed({ body, url, contentType: String(headers['content-type']) }, PREVIEWED);
  const posts: Post[] = [];
  for (const post of feed.posts) posts.push(await cleanFeedPost(feed, post));
  return { address: isMoved ? url : (chain[0] ?? url), title: feed.title, home: feed.home, posts };
}

function unlessRefused(error: unknown): undefined {
  if (!(error instanceof UserError)) throw error;
}

/** One at a time, since they are mostly on one host. The same posts in another format are no further choice. */
async function feedsAt(context: Context, urls: string[], most: number, signal: AbortSignal): Promise<FoundFeed[]> {
  const found = new Map<string, FoundFeed>();
  for (const url of urls) {
    if (found.size === most || signal.aborted) break;
    const feed = await get(context, url, signal).then(feedIn).catch(unlessRefused);
    const posts = feed?.posts.map((post) => post.url || post.title || post.key).join() ?? '';
    if (feed && !found.has(posts)) found.set(posts, feed);
  }
  return [...found.values()];
}

async function search(context: Context, address: string): Promise<FoundFeed[]> {
  const signal = AbortSignal.timeout(PATIENCE_MS);
  const response = await get(context, address, signal);
  const text = feedText(response.body, String(response.headers['content-type']));
  const isPage =
    /<(!doctype html|html|head|body)\b/i.test(text.slice(0, 2000)) && !/<(rss|feed)\b/.test(text.slice(0, 2000));
  if (!isPage && response.mediaType !== 'text/html') return [await feedIn(response)];
  const named = await feedsAt(context, feedLinksIn(text, response.url).slice(0, 2 * MAX_CHOICES), MAX_CHOICES, signal);
  if (named.length > 0) return named;
  // A page can be its own feed, as an h-feed.
  const own = await feedIn(response).catch(unlessRefused);
  if (own && own.posts.length > 1) return [own];
  const [found = own] = await feedsAt(context, usualAddresses(response.url), 1, signal);
  if (found) return [found];
  throw new UserError(
    `${new URL(response.url).host} has no feed that could be found. If you know its address, give that.`,
  );
}

/** The feeds behind a handle or an address that the owner typed, the best first, each with its latest posts. */
export async function findFeeds(context: Context, typed: string): Promise<FoundFeed[]> {
  const address = addressToAsk(typed);
  if (!address)
    throw new InvalidInput('add', 'Give a handle such as @ada@example.social, or an address such as example.com.');
  if (new URL(address).username)
    throw new InvalidInput('add', 'A feed behind a user name and password cannot be followed.');
  return search(context, address).catch((error) => {
    throw error instanceof UserError ? new InvalidInput('add', error.message) : error;
  });
}
