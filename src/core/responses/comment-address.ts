import { randomBytes } from 'node:crypto';
import { noteRoute, type Urls } from '../../base/http/urls.js';
import { type Addressed, permalinkUrl } from '../notes/permalinks.js';
import { isComment, type Response } from './response.js';

/** Where a note, or a page, takes its comments. */
export function commentRoute({ slug }: Pick<Addressed, 'slug'>): string {
  return `${noteRoute(slug)}/comment`;
}

/** A comment's `remoteId`, and its anchor on the page. It never changes, and exports keep it. */
export function newCommentId(): string {
  return `comment-${randomBytes(8).toString('hex')}`;
}

/** The id of the comment that an address names, under whatever slug and `BASE_URL` it was written. */
export function commentIdIn(url: string): string | undefined {
  return /#(comment-[\da-f]{16})$/.exec(url)?.[1];
}

export function commentUrl(urls: Urls, note: Addressed, id: string): string {
  return `${permalinkUrl(urls, note)}#${id}`;
}

/** Where a response to `note` is now. A comment's stored `url` has the slug and `BASE_URL` of the day that it came. */
export function currentUrl(urls: Urls, note: Addressed, response: Pick<Response, 'via' | 'url' | 'remoteId'>): string {
  return isComment(response) && response.remoteId ? commentUrl(urls, note, response.remoteId) : response.url;
}
