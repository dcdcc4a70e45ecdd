import { cleanPost } from '../../core/reader/clean/post.js';
import type { Post } from '../../core/reader/post.js';
import type { Feed } from './reading/read-feed.js';

/** Ready to store or show. A post with no face has its site's, and one with no date is of now. */
export function cleanFeedPost({ iconUrl, home }: Feed, post: Post): Promise<Post> {
  const faceUrl = post.author.faceUrl || iconUrl || new URL('/favicon.ico', home).href;
  const publishedAt = Math.min(post.publishedAt || Date.now(), Date.now());
  return cleanPost({ ...post, publishedAt, author: { ...post.author, faceUrl } });
}
