import type { Context } from '../../../../base/context.js';
import type { Db } from '../../../../base/db/db.js';
import type { Properties } from '../../../../core/notes/properties.js';
import type { Post } from '../../../../core/reader/post.js';
import { nameOfAuthor } from '../../../../core/reader/post-addresses.js';
import type { Entry } from '../../../../core/reader/timeline.js';
import { federates } from '../../../../core/settings/fediverse.js';
import { WEB_APP } from '../../../../protocols/syndication/bluesky/pages.js';
import { listTargets, type Target } from '../../../../protocols/syndication/targets.js';

const isOnBluesky = ({ url }: Post): boolean => url.startsWith(`${WEB_APP}/profile/`);

/** The connected account from which a post on Bluesky is answered. */
export function blueskyAccountFor(db: Db, post: Post): Target | undefined {
  return isOnBluesky(post) ? listTargets(db).find(({ service }) => service === 'bluesky') : undefined;
}

/** What a note needs to reach a post on Bluesky. Only a public note is copied. */
export function copyProperties(db: Db, post: Post): Properties {
  const account = blueskyAccountFor(db, post);
  return account ? { visibility: ['public'], 'mp-syndicate-to': [account.uid] } : {};
}

function wayInWords(context: Context, entry: Entry): string {
  const { post } = entry;
  const who = post.author.handle || nameOfAuthor(entry);
  if (post.from === 'account') {
    return federates(context)
      ? `It goes to ${who} on the fediverse, as a reply that anyone can read there.`
      : `${who} is not told of it, because the fediverse is switched off.`;
  }
  if (!isOnBluesky(post)) return `It goes to ${URL.parse(post.url)?.host} by Webmention, if that site takes them.`;
  const account = blueskyAccountFor(context.db, post);
  return account
    ? `It goes to ${who} as a public reply from ${account.name} on Bluesky, and is on your home page.`
    : `${who} is not told of it, because no account on Bluesky is connected.`;
}

/** Where a reply will go and who will see it, in whole sentences. */
export function destinationOf(context: Context, entry: Entry): string {
  const { isPrivate, author } = entry.post;
  if (!isPrivate) return `${wayInWords(context, entry)} Here it is a note with a page of its own.`;
  return `It goes to ${author.handle} alone, as a direct message. Nothing of it is on your site.`;
}
