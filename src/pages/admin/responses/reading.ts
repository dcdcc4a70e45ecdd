import type { FastifyRequest } from 'fastify';
import type { Db } from '../../../base/db/db.js';
import { Unavailable } from '../../../base/errors.js';
import type { ActivityEvent } from '../../../core/activity/event.js';
import type { Place } from './place.js';

const LOCK_WAIT_MS = 300;

export function isNew(event: ActivityEvent | undefined, { since }: Place): boolean {
  return event !== undefined && (event.readAt === null || event.readAt >= since);
}

/** A browser may fetch a page ahead, or another site may have it fetched, and nobody looks. */
export function isLookedAt({ method, headers }: FastifyRequest): boolean {
  const purpose = [headers['sec-purpose'], headers.purpose, headers['x-purpose'], headers['x-moz']].join();
  const isEmbedded = /^(image|i?frame|object|embed|script|style)$/.test(String(headers['sec-fetch-dest']));
  return method === 'GET' && !/prefetch|prerender|preview/.test(purpose) && !isEmbedded;
}

/** Runs `mark` in a write, if the owner will see the page. That opens all the same on a full disk, which it may tell of. */
export async function markIfSeen(db: Db, request: FastifyRequest, mark: (time: number) => void): Promise<void> {
  if (!isLookedAt(request)) return;
  await db
    .write(() => mark(Date.now()), LOCK_WAIT_MS)
    .catch((error) => {
      if (!(error instanceof Unavailable)) throw error;
    });
}
