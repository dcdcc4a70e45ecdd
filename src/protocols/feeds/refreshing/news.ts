import { hash } from 'node:crypto';
import type { Post } from '../../../core/reader/post.js';
import type { FeedState, Marks } from './state.js';

/** How many of a new feed's posts are taken, and how many more that turn up later with an old date. */
export const [FILLED_IN, BACKDATED] = [10, 3];
/** Some servers alternate between two versions of a feed. */
const REMEMBERED = 200;
/** Sites date a post when it is begun, and build their feed later. */
const LATENESS_MS = 3 * 86_400_000;

export interface Sorted {
  fresh: Post[];
  edited: Post[];
  seen: Marks[];
}

const markOf = (...parts: unknown[]): string => hash('sha1', JSON.stringify(parts), 'base64url').slice(0, 10);

function marksOf({ key, url, title, html, attachments }: Post): Marks {
  return [markOf(key), url && markOf(url), markOf(title, html, attachments)];
}

/** Tells which of a feed's posts, the latest first, are new to us, and which have changed. */
export function sortPosts(posts: Post[], { seen: before, workedAt }: FeedState): Sorted {
  const marks = posts.map(marksOf);
  const keys = new Set(marks.map(([key]) => key));
  const words = new Map(before.map(([key, , said]) => [key, said]));
  const gone = before.filter(([key]) => !keys.has(key));
  // A page that several items share tells nothing, and neither do words, unless every key has changed.
  const isOnePage = (page: string): boolean => marks.filter((each) => each[1] === page).length === 1;
  const hasNewKeys = gone.length === before.length;
  const isRenamed = ([, page, said]: Marks): boolean =>
    gone.some((old) => (page !== '' && old[1] === page && isOnePage(page)) || (hasNewKeys && old[2] === said));

  const [unknown, edited]: [Post[], Post[]] = [[], []];
  for (const [at, post] of posts.entries()) {
    const own = marks[at] ?? marksOf(post);
    if (!words.has(own[0]) && !isRenamed(own)) unknown.push(post);
    else if (words.has(own[0]) && words.get(own[0]) !== own[2]) edited.push(post);
  }
  const isOld = ({ publishedAt }: Post): boolean => publishedAt > 0 && publishedAt < workedAt - LATENESS_MS;
  const news = [...unknown.filter((post) => !isOld(post)), ...unknown.filter(isOld).slice(0, BACKDATED)];
  return {
    fresh: workedAt ? news : unknown.slice(0, FILLED_IN),
    edited,
    seen: [...marks, ...gone].slice(0, REMEMBERED),
  };
}
