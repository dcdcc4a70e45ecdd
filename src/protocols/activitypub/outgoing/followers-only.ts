import type { Context } from '../../../base/context.js';
import type { Db } from '../../../base/db/db.js';
import { listSources } from '../../../core/following/store.js';
import { findMessageAt } from '../../../core/responses/private-messages.js';
import { discoverDocument, NoDocument } from '../network/documents.js';
import { isPublic, isSameOrigin } from '../vocabulary.js';

/** The owner waits for this. */
const TIMEOUT_MS = 5000;
/** Misskey shows such a post to no other server, not even a follower's. */
const WITHHELD = [401, 403, 404];

export function isOnFollowedServer(db: Db, url: string): boolean {
  return listSources(db, 'account').some(({ address, page }) => isSameOrigin(address, url) || isSameOrigin(page, url));
}

/**
 * Asks the server, if we follow an account there. A message that was sent here has its own rules. If the server does
 * not answer, `lookUpTarget` asks again before anything goes to the fediverse.
 */
export async function mayBeForFollowers(context: Context, url: string): Promise<boolean> {
  if (!isOnFollowedServer(context.db, url) || findMessageAt(context.db, url)) return false;
  return discoverDocument(context, url, AbortSignal.timeout(TIMEOUT_MS)).then(
    (post) => post.attributedTo !== undefined && !post.inbox && !isPublic(post),
    (error) => error instanceof NoDocument && WITHHELD.includes(error.status),
  );
}
