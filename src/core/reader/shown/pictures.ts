import type { Picture } from '../pictures/sizes.js';
import type { Post } from '../post.js';
import { pictureIn, readTag } from './tags.js';

/** The pictures that the timeline shows of a post before any tap. An article's text waits for one. */
export function picturesOf(post: Post): Picture[] {
  const { author, title, html, attachments, coverUrl, emoji = {}, parent, quote } = post;
  const attached = attachments.map(({ kind, url, posterUrl }) => (kind === 'photo' ? url : posterUrl));
  const tags = title ? [] : (html.match(/<(img|video) [^>]*>/g) ?? []);
  return [
    { url: author.faceUrl, size: 'face' } as const,
    ...[coverUrl, ...attached].map((url = ''): Picture => ({ url, size: 'post' })),
    ...tags.map((tag) => pictureIn(readTag(tag))),
    ...[quote, parent].flatMap((cited) => (cited?.post ? picturesOf(cited.post) : [])),
    ...Object.values(emoji).map((url): Picture => ({ url, size: 'face' })),
  ].filter(({ url }) => url);
}
