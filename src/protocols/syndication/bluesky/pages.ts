export const WEB_APP = 'https://bsky.app';

/** A post's page in Bluesky's app, or in one of the others that keep its paths. It gives the author and the key. */
export const POST_PAGE = /^https:\/\/[^/]+\/profile\/([\w.:%-]+)\/post\/([2-7a-z]{13})\/?([?#]|$)/;

/** The page of a post, from its `at://` address. */
export function postPage(uri: string, handle?: string): string {
  const [, , did, , key] = uri.split('/');
  return `${WEB_APP}/profile/${handle ?? did}/post/${key}`;
}
