import { isDeepStrictEqual } from 'node:util';
import type { Db } from '../../base/db/db.js';
import type { Outcome } from '../../base/jobs/job.js';
import { unescapeHtml } from '../../base/text.js';
import { domainOf, isReaction, type Mention, type MentionStatus, type StoredMention } from './mention.js';
import { insertMention, replaceMention } from './store.js';

/** Mentions that wait for the owner. Likes and reposts from a verified account are small, and come in floods. */
export const MAX_PENDING = { total: 2000, perDomain: 200 };
export const MAX_PENDING_REACTIONS = 20_000;

export const BLOCKED: Outcome = { state: 'skipped', result: 'The domain is blocked.' };

const STATUS_WORDS: Record<MentionStatus, string> = {
  pending: 'waits for approval',
  approved: 'is approved',
  rejected: 'stays rejected',
};

function linksIn({ html }: Mention): string[] {
  return [...html.matchAll(/ href="([^"]*)"/g)].map(([, href = '']) => unescapeHtml(href));
}

/** An approval covers a change of wording. It does not cover another site, author or type, or a new link. */
function isCoveredByApproval(before: StoredMention, after: Mention): boolean {
  const known = new Set(linksIn(before));
  return (
    domainOf(after.url) === before.domain &&
    after.type === before.type &&
    after.authorName === before.authorName &&
    after.authorUrl === before.authorUrl &&
    isDeepStrictEqual(after.aliases ?? [], before.aliases) &&
    linksIn(after).every((link) => known.has(link))
  );
}

function isQueueFull(db: Db, mention: Mention): boolean {
  const isLight = "(via <> 'webmention' AND type IN ('like', 'repost', 'bookmark'))";
  const count = (condition: string): number => {
    const sql = `SELECT count(*) AS count FROM mentions INDEXED BY mentions_pending WHERE status = 'pending' AND ${condition}`;
    return db.get<{ count: number }>(sql, { domain: domainOf(mention.url) })?.count ?? 0;
  };
  if (mention.account && isReaction(mention)) return count('1') >= MAX_PENDING_REACTIONS;
  return (
    count(`NOT ${isLight}`) >= MAX_PENDING.total ||
    count(`NOT ${isLight} AND domain = :domain`) >= MAX_PENDING.perDomain
  );
}

export function addMention(db: Db, noteId: number, mention: Mention, isTrusted: boolean): Outcome {
  if (!isTrusted && isQueueFull(db, mention)) {
    return { state: 'failed', result: 'Too many mentions are waiting for approval.' };
  }
  const status = isTrusted ? 'approved' : 'pending';
  insertMention(db, noteId, mention, status);
  return { state: 'done', result: `A new ${mention.type}, which ${STATUS_WORDS[status]}.` };
}

export function updateMention(db: Db, before: StoredMention, found: Mention, isTrusted: boolean): Outcome {
  const after = { ...found, receivedAt: before.receivedAt };
  if (Object.entries(after).every(([name, value]) => isDeepStrictEqual(Reflect.get(before, name), value))) {
    return { state: 'done', result: `The ${after.type} is unchanged.` };
  }
  const isApproved = isTrusted || (before.status === 'approved' && isCoveredByApproval(before, after));
  const status = before.status === 'rejected' ? 'rejected' : isApproved ? 'approved' : 'pending';
  replaceMention(db, before, after, status);
  return { state: 'done', result: `The ${after.type} was updated, and ${STATUS_WORDS[status]}.` };
}
