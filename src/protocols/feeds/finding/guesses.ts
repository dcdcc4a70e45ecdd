// Where feeds are, on sites that do not say.
import { asHandle, asWebAddress } from '../../../core/following/addresses.js';

const USUAL_PATHS = ['feed', 'feed.xml', 'rss.xml', 'index.xml', 'atom.xml', 'rss', 'feed.json'];
const BLUESKY_HANDLE = /^@([\w-]+(?:\.[\w-]+)+)$|^([\w-]+\.bsky\.social)$/;
const YOUTUBE = 'https://www.youtube.com/feeds/videos.xml';

/** For an address without its scheme and `www.`. A YouTube channel's `/@name` page links to its feed. */
const KNOWN: [page: RegExp, feed: string][] = [
  [/^bsky\.app\/profile\/([^/?]+).*/, 'https://bsky.app/profile/$1/rss'],
  [/^(?:m\.)?youtube\.com\/channel\/([\w-]+).*/, `${YOUTUBE}?channel_id=$1`],
  [/^(?:m\.)?youtube\.com\/(?:playlist|watch)\?(?:.*&)?list=([\w-]+).*/, `${YOUTUBE}?playlist_id=$1`],
  [/^github\.com\/([\w-]+)\/?$/, 'https://github.com/$1.atom'],
  [/^github\.com\/([\w-]+\/[\w.-]+?)(?<!\.atom)(?:\/releases)?\/?$/, 'https://github.com/$1/releases.atom'],
  [/^(?:old\.)?reddit\.com\/((?:r|user)\/[\w-]+)\/?$/, 'https://www.reddit.com/$1/.rss'],
];

/** The address to look at for what the owner typed. A fediverse account's page links to its feed, if it has one. */
export function addressToAsk(typed: string): string | undefined {
  const [, marked, usual] = BLUESKY_HANDLE.exec(typed.trim()) ?? [];
  if (marked ?? usual) return `https://bsky.app/profile/${marked ?? usual}/rss`;
  const [, name, server] = asHandle(typed)?.split('@') ?? [];
  const address = asWebAddress(server ? `https://${server}/@${name}` : typed);
  const bare = address?.replace(/^https?:\/\/(www\.)?/, '') ?? '';
  const [page, feed] = KNOWN.find(([pattern]) => pattern.test(bare)) ?? [];
  return page && feed ? bare.replace(page, feed) : address;
}

/** Beside the page, and then at the root of its site. */
export function usualAddresses(page: string): string[] {
  const { origin, pathname } = new URL(page);
  const folders = new Set([origin + pathname.replace(/\/?([^/]*\.[^/]*)?$/, '/'), `${origin}/`]);
  return [...folders].flatMap((folder) => USUAL_PATHS.map((path) => folder + path));
}
