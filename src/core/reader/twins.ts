import type { Source } from '../following/source.js';
import type { Post } from './post.js';

function hostOf(address: string): string | undefined {
  return URL.parse(address)?.host.replace(/^www\./, '') || undefined;
}

/** One spelling for a page's address: feeds often give it with another scheme, or with a campaign's name. */
export function pageKey(address: string): string {
  const url = URL.parse(address);
  if (!url) return address;
  const query = new URLSearchParams([...url.searchParams].filter(([name]) => !name.startsWith('utm_')));
  return `${hostOf(address)}${url.pathname.replace(/\/+$/, '')}${query.size > 0 ? `?${query}` : ''}${url.hash}`;
}

/**
 * What all entries of one post have in common: its page, if that is on the host which the post came from. A page
 * elsewhere is what it links to, or a claim that could hide somebody else's post.
 */
export function twinKey(post: Post, source: Source): string | null {
  const host = hostOf(post.url);
  const homes = post.from === 'account' ? [post.key] : [source.address, source.page];
  if (host && homes.map(hostOf).includes(host)) return pageKey(post.url);
  return post.from === 'account' ? post.key : null;
}
