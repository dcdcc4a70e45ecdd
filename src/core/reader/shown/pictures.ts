import type { Picture } from '../pictures/sizes.js';
import type { Post } from '../post.js';
import { coverOf, openingOf } from './folding.js';
import { pictureIn, readTag } from './tags.js';

/** The pictures that the timeline shows of a post before any tap. An article's text waits for one. */
export function picturesOf(post: Post): Picture[] {
  const { author, html, attachments, emoji = {}, parent, quote } = post;
  const attached = attachments.map(({ kind, url, posterUrl }) => (kind === 'photo' ? url : posterUrl));
  const isFolded = openingOf(post) !== undefined;
  const tags = isFolded ? [] : (html.match(/<(img|video) [^>]*>/g) ?? []);
  return [
    { url: author.faceUrl, size: 'face' } as const,
    ...[coverOf(post), ...attached].map((url = ''): Picture => ({ url, size: 'post' })),
    ...tags.map((tag) => pictureIn(readTag(tag))),
    ...[quote, parent].flatMap((cited) => (cited?.post ? picturesOf(cited.post) : [])),
    ...Object.values(emoji).map((url): Picture => ({ url, size: 'face' })),
  ].filter(({ url }) => url);
}
