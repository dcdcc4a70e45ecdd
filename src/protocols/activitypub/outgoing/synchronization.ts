import { hash } from 'node:crypto';
import type { Context } from '../../../base/context.js';
import { ROUTES } from '../addresses.js';
import { followersAt, isSharedByFollowers, mayLackFollowers } from '../stored/follower-lists.js';
import { type Document, idsOf } from '../vocabulary.js';

/** The SHA-256 hashes of the ids, combined so that their order does not matter. */
function digestOf(ids: string[]): string {
  const combined = ids.reduce((all, id) => all ^ BigInt(`0x${hash('sha256', id)}`), 0n);
  return combined.toString(16).padStart(64, '0');
}

/**
 * FEP-8fcf. A server hands what comes to its shared inbox to those whom it believes to follow, so it gets a digest of
 * our own list of them. If that differs from its own, it fetches the list and goes by it.
 */
export function synchronizationHeaders(
  { db, urls }: Context,
  inbox: string,
  { to, cc }: Document,
): Record<string, string> {
  const followers = urls.absolute(ROUTES.followers);
  const isForFollowers = [to, cc].flatMap(idsOf).includes(followers);
  if (!isForFollowers || !isSharedByFollowers(db, inbox) || mayLackFollowers(db)) return {};
  const [url, digest] = [urls.absolute(ROUTES.yourFollowers), digestOf(followersAt(db, new URL(inbox).origin))];
  return { 'collection-synchronization': `collectionId="${followers}", url="${url}", digest="${digest}"` };
}
