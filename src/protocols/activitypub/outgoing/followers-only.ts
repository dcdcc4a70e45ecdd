import type { Context } from '../../../base/context.js';
import { listSources } from '../../../core/following/store.js';
import { findMessageAt } from '../../../core/responses/private-messages.js';
import { discoverDocument } from '../network/documents.js';
import { isPublic, isSameOrigin } from '../vocabulary.js';

/** The owner waits for this. */
const TIMEOUT_MS = 5000;

/**
 * Asks the server, if we follow an account there. A message that was sent here has its own rules. If the server does
 * not answer, `lookUpTarget` asks again before anything goes to the fediverse.
 */
export async function isFollowersOnly(context: Context, url: string): Promise<boolean> {
  const { db } = context;
  const homes = listSources(db, 'account').flatMap(({ address, page }) => [address, page]);
  if (!homes.some((home) => isSameOrigin(home, url)) || findMessageAt(db, url)) return false;
  const post = await discoverDocument(context, url, AbortSignal.timeout(TIMEOUT_MS)).catch(() => undefined);
  return post?.attributedTo !== undefined && !post.inbox && !isPublic(post);
}
