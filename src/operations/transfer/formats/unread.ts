import type { Archive } from '../archive/archive.js';
import { findFiles } from './format.js';

const NO_FEED =
  'It has no feed of its own: turn the posts into Markdown files, or into a feed with another tool, and import those.';
const viaFeed = (address: string): string =>
  `Save its feed, ${address}, as a file and import that. A feed holds only the latest posts.`;

/** Exports that are known and not read: the platform, a file that tells it, that file's opening, and the way round. */
const UNREAD: [platform: string, name: RegExp, opening: RegExp, wayRound: string][] = [
  ['Tumblr', /(^|\/)(posts\/html\/\d+\.html|posts_index\.html)$/i, /^/, viaFeed('https://NAME.tumblr.com/rss')],
  ['Instagram or Threads', /(^|\/)(posts_\d+|threads_and_replies)\.(json|html)$/i, /^/, NO_FEED],
  ['Facebook', /(^|\/)your_posts_\w*\d+\.(json|html)$/i, /^/, NO_FEED],
  ['Substack', /(^|\/)posts\.csv$/i, /^(?=.*post_id)(?=.*email_sent_at)/i, viaFeed('https://NAME.substack.com/feed')],
  ['Medium', /(^|\/)(\d{4}-\d\d-\d\d|draft)_.*-[\da-f]{10,12}\.html$/i, /^/, viaFeed('https://medium.com/feed/@NAME')],
];

/** Why the archive is refused, if it is one of those. */
export async function unreadExport(archive: Archive): Promise<string | undefined> {
  if (
    archive.size === 1 &&
    (await findFiles(archive, /./, /<opml[\s>]|^"?Account address"?,"?Show boosts/i)).length > 0
  ) {
    return 'This is a list of whom to follow. Bring it in under Reader, Following, or with "starpunk follow FILE".';
  }
  for (const [platform, name, opening, wayRound] of UNREAD) {
    const isTold = archive.matching(name).length > 0 && (await findFiles(archive, name, opening)).length > 0;
    if (isTold) return `This is an export from ${platform}, which StarPunk does not read. ${wayRound}`;
  }
  return undefined;
}
