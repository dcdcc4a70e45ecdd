import { isDeepStrictEqual } from 'node:util';
import type { Db } from '../../base/db/db.js';
import type { Outcome } from '../../base/jobs/job.js';
import { unescapeHtml } from '../../base/text.js';
import { wantFace } from '../people/faces.js';
import { recordArrival, recordEdit } from './events.js';
import {
  domainOf,
  isComment,
  isFromAccount,
  isReaction,
  type Response,
  type ResponseStatus,
  type StoredResponse,
} from './response.js';
import { insertResponse, replaceResponse } from './store.js';

/** Responses that wait for the owner. Likes and reposts from a verified account are small, and come in floods. */
export const MAX_PENDING = { total: 2000, perDomain: 200 };
export const MAX_PENDING_REACTIONS = 20_000;
/** Comments are the easiest to send, so they take no room from the others. */
export const MAX_PENDING_COMMENTS = { total: 500, perNote: 100 };

export const BLOCKED: Outcome = { state: 'skipped', result: 'The domain is blocked.' };

const STATUS_WORDS: Record<ResponseStatus, string> = {
  pending: 'waits for approval',
  approved: 'is approved',
  rejected: 'stays rejected',
};

function linksIn({ html }: Response): string[] {
  return [...html.matchAll(/ href="([^"]*)"/g)].map(([, href = '']) => unescapeHtml(href));
}

/** An account stays itself under a new name. A page's author is only what the page says. */
function isSameAuthor(before: StoredResponse, after: Response): boolean {
  if (isFromAccount(before)) return after.account === before.account;
  return (
    after.authorName === before.authorName &&
    after.authorUrl === before.authorUrl &&
    isDeepStrictEqual(after.aliases ?? [], before.aliases)
  );
}

/** An approval covers a change of wording. It does not cover another site, author or type, or a new link. */
function isCoveredByApproval(before: StoredResponse, after: Response): boolean {
  const known = new Set(linksIn(before));
  return (
    domainOf(after.url) === before.domain &&
    after.type === before.type &&
    isSameAuthor(before, after) &&
    linksIn(after).every((link) => known.has(link))
  );
}

export function isQueueFull(db: Db, noteId: number, response: Response): boolean {
  const count = (condition: string): number => {
    const sql = `SELECT count(*) AS count FROM mentions INDEXED BY mentions_pending WHERE status = 'pending' AND ${condition}`;
    return (
      db.get<{ count: number }>(sql, { noteId, domain: domainOf(response.url), account: response.account ?? '' })
        ?.count ?? 0
    );
  };
  if (isComment(response)) {
    const { total, perNote } = MAX_PENDING_COMMENTS;
    return count("via = 'comment'") >= total || count("via = 'comment' AND note_id = :noteId") >= perNote;
  }
  if (isFromAccount(response) && isReaction(response)) return count("via <> 'comment'") >= MAX_PENDING_REACTIONS;
  const isHeavy = "via <> 'comment' AND (via = 'webmention' OR type NOT IN ('like', 'repost', 'bookmark'))";
  // Everyone on Bluesky has their posts at the one domain of its app, so there the share is an account's.
  const isFromSame = response.via === 'bluesky' ? 'account = :account' : 'domain = :domain';
  return count(isHeavy) >= MAX_PENDING.total || count(`${isHeavy} AND ${isFromSame}`) >= MAX_PENDING.perDomain;
}

export function addResponse(db: Db, noteId: number, response: Response, isTrusted: boolean): Outcome {
  if (!isTrusted && isQueueFull(db, noteId, response)) {
    return { state: 'failed', result: 'Too many mentions are waiting for approval.' };
  }
  const status = isTrusted ? 'approved' : 'pending';
  recordArrival(db, noteId, insertResponse(db, noteId, response, status), response);
  // Whoever has words to say shows in the admin at once. Of those who like a note, only the last show anywhere.
  if (response.account && !isReaction(response)) wantFace(db, response.account);
  return { state: 'done', result: `A new ${response.type}, which ${STATUS_WORDS[status]}.` };
}

export function updateResponse(db: Db, before: StoredResponse, found: Response, isTrusted: boolean): Outcome {
  const after = { ...found, receivedAt: before.receivedAt };
  if (Object.entries(after).every(([name, value]) => isDeepStrictEqual(Reflect.get(before, name), value))) {
    return { state: 'done', result: `The ${after.type} is unchanged.` };
  }
  const isApproved = isTrusted || (before.status === 'approved' && isCoveredByApproval(before, after));
  const status = before.status === 'rejected' ? 'rejected' : isApproved ? 'approved' : 'pending';
  replaceResponse(db, before, after, status);
  recordEdit(db, before, after, status);
  return { state: 'done', result: `The ${after.type} was updated, and ${STATUS_WORDS[status]}.` };
}
