import type { Context } from '../../../base/context.js';
import { countUnfinished, enqueue } from '../../../base/jobs/store.js';
import { isBlocked } from '../stored/accounts.js';
import { MAX_WANTED_POSTS } from './limits.js';

declare module '../../../base/jobs/job.js' {
  interface Payloads {
    /** `isOld`: it is only to be told whether a message that 1.1.0 stored is public. */
    'fetch-post': { id: string; isOld?: boolean };
  }
}

/** Has a post fetched from its own server. Call it inside a write. False if too many are waiting for that. */
export function wantPost({ db, urls }: Context, id: string): boolean {
  if (urls.routeOf(id) !== undefined || isBlocked(db, id)) return true;
  const job = { kind: 'fetch-post', key: id, peer: new URL(id).host } as const;
  const { total, ofPeer } = countUnfinished(db, job);
  if (total >= MAX_WANTED_POSTS.total || ofPeer >= MAX_WANTED_POSTS.perHost) return false;
  enqueue(db, { ...job, payload: { id } });
  return true;
}
