import { hostOf } from '../../../base/http/urls.js';
import { DAY_MS } from '../../../base/quantities.js';
import { valuesOf } from '../../../core/notes/properties.js';
import { digest, type Post } from '../post.js';
import type { Place } from '../report.js';
import { textLetters, titleLetters } from './likeness.js';

/** The key of a post whose feed gave its id to others too. It does not depend on which of them came first. */
export function ownKey({ origin, order, properties }: Post): string {
  return `${origin.key}:${digest(`${order} ${titleLetters(properties)}`)}`;
}

export function withOwnKey(post: Post): Post {
  return { ...post, sharedKey: post.origin.key, origin: { ...post.origin, key: ownKey(post) } };
}

/** What the same post has in common in an RSS, an Atom and a JSON feed, whose ids differ. */
function marksOf({ origin, order, properties, formerUrl = '' }: Post): string[] {
  const [title, path] = [titleLetters(properties), origin.oldPaths?.[0]];
  const place = path ? hostOf(formerUrl) + path : textLetters(properties);
  const [second, day] = [Math.floor(order / 1000), Math.floor(order / DAY_MS)];
  return place ? [`${place} ${second}`, ...(title ? [`${place} ${day} ${title}`] : [])].map(digest) : [];
}

/** Tells a feed's items apart, since their ids cannot be trusted to. */
export class FeedItems {
  /** By mark: the file that had it first. */
  readonly #files = new Map<string, string>();
  /** By key: what the first post with it was like. */
  readonly #firsts = new Map<string, { heading: string; content: string }>();
  readonly #shared = new Set<string>();

  /** The post under the key that it is to have, or undefined if another file has brought it. */
  admit(post: Post, { file }: Place): Post | undefined {
    const marks = marksOf(post);
    if (marks.some((mark) => (this.#files.get(mark) ?? file) !== file)) return undefined;
    for (const mark of marks) this.#files.set(mark, file);

    const key = structuredClone(post.origin.key);
    const heading = digest(ownKey(post));
    const content = digest(JSON.stringify(valuesOf(post.properties, 'content')));
    const first = this.#firsts.get(key);
    if (!first) this.#firsts.set(key, { heading, content });
    if (!first || first.heading === heading || first.content === content) return post;
    this.#shared.add(key);
    return withOwnKey(post);
  }

  /** Once all are read: the first post with a key may have turned out to share it. */
  settle(post: Post): Post {
    return this.#shared.has(post.origin.key) ? withOwnKey(post) : post;
  }
}
