import type { Urls } from '../../base/http/urls.js';

export const ROUTES = {
  actor: '/activitypub/actor',
  inbox: '/activitypub/inbox',
  outbox: '/activitypub/outbox',
  latest: '/activitypub/outbox/latest',
  followers: '/activitypub/followers',
  yourFollowers: '/activitypub/followers/yours',
  following: '/activitypub/following',
  featured: '/activitypub/featured',
  posts: '/activitypub/notes',
  quotes: '/activitypub/quotes',
} as const;

export function actorUrl(urls: Urls): string {
  return urls.absolute(ROUTES.actor);
}

export function keyUrl(urls: Urls): string {
  return `${actorUrl(urls)}#main-key`;
}

export function postRoute(id: string): string {
  return `${ROUTES.posts}/${id}`;
}

export function postUrl(urls: Urls, id: string): string {
  return urls.absolute(postRoute(id));
}

/** The collection of an object's replies, or one page of it. */
export function repliesUrl(urls: Urls, id: string, page?: number): string {
  return `${postUrl(urls, id)}/replies${page ? `/${page}` : ''}`;
}
