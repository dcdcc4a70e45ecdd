import type { Context } from '../base/context.js';
import { InvalidInput } from '../base/errors.js';
import { storeCitedPost } from '../core/answers/cited-posts.js';
import { findEntryAt, nameOfAuthor } from '../core/reader/post-addresses.js';
import { federates } from '../core/settings/fediverse.js';

async function isClosedAtItsServer(context: Context, address: string): Promise<boolean> {
  if (!federates(context)) return false;
  return (await import('../protocols/activitypub/outgoing/followers-only.js')).mayBeForFollowers(context, address);
}

async function vetCitation(context: Context, address: string): Promise<void> {
  const entry = findEntryAt(context, address);
  if (entry ? entry.post.isPrivate : await isClosedAtItsServer(context, address)) {
    throw new InvalidInput(
      'visibility',
      `${address} is for followers only${entry ? '' : ', or gone'}, so a note that others can open cannot cite it. ` +
        'Answer it privately in the reader, or make this note private.',
    );
  }
  if (!entry) return;
  const cited = { address, kind: entry.post.from, authorName: nameOfAuthor(entry) };
  await context.db.write(() => storeCitedPost(context.db, cited));
}

/** Refuses a note that would show a followers-only post, and records which of the reader's other posts it cites. */
export async function vetCitations(context: Context, addresses: string[]): Promise<void> {
  await Promise.all(addresses.map((address) => vetCitation(context, address)));
}
