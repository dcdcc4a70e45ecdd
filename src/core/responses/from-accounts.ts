import type { Db } from '../../base/db/db.js';
import type { Outcome } from '../../base/jobs/job.js';
import { cleanLine } from '../../base/text.js';
import { readSiteSettings } from '../settings/store.js';
import { attribute } from './authors.js';
import { ruleForAuthor } from './domains.js';
import { isPlainUrl } from './plain-url.js';
import { removeMessagesWhere } from './private-messages.js';
import { addResponse, BLOCKED, updateResponse } from './record.js';
import { isReaction, type Reading, type Response, type StoredResponse, type Way } from './response.js';
import { cleanReading, RESPONSE_LENGTHS } from './sanitize.js';
import { findByAddress, removeResponse, selectResponses } from './store.js';

/** Different emoji from one account on one note. */
export const MAX_REACTIONS = 8;

/** A response whose service vouches for its author. It need not be sanitised yet. */
export interface AccountResponse extends Reading {
  via: Way;
  account: string;
  authorPage?: string;
  handle: string;
  remoteId: string;
  isOwn?: boolean;
  /** Its page, on the account's own server: trust goes by this host. For a like or repost, the account's profile. */
  url: string;
  /** The note's permalink. */
  target: string;
}

/** Sanitises a response. That is slow, so do it before the write. Undefined if it has no address that we can show. */
export function cleanResponse({
  via,
  account,
  authorPage,
  handle,
  remoteId,
  isOwn = false,
  target,
  ...reading
}: AccountResponse): Response | undefined {
  if (!isPlainUrl(reading.url)) return undefined;
  const clean = cleanReading(reading);
  // An account can like one note, repost it and react in several ways. Each needs an address of its own.
  const fragment = [clean.type, clean.reaction].filter(Boolean).join('-');
  const url = new URL(isReaction(reading) ? `#${fragment}` : reading.url, reading.url).href;
  const origin = { via, account, authorPage, handle: cleanLine(handle, RESPONSE_LENGTHS.name), remoteId, isOwn };
  return { ...clean, ...origin, source: url, target, url, receivedAt: Date.now() };
}

function findEarlier(db: Db, noteId: number, response: Response): StoredResponse | undefined {
  const [byId] = selectResponses(db, 'WHERE remote_id = :remoteId AND +note_id = :noteId', { ...response, noteId });
  return byId ?? findByAddress(db, noteId, response.url);
}

function countReactions(db: Db, noteId: number, { account }: Response): number {
  const clauses = "WHERE account = :account AND note_id = :noteId AND reaction <> ''";
  return selectResponses(db, clauses, { account, noteId }).length;
}

/** Stores a `cleanResponse`, or updates it. Call it inside a write. */
export function recordResponse(db: Db, noteId: number, found: Response): Outcome {
  const { response, person } = attribute(db, found);
  const rule = ruleForAuthor(db, person, response.url);
  if (rule === 'blocked') return BLOCKED;
  const isTrusted = rule === 'trusted' || (isReaction(response) && readSiteSettings(db).showsReactions);
  const before = findEarlier(db, noteId, response);
  if (!before && response.reaction && countReactions(db, noteId, response) >= MAX_REACTIONS) {
    return { state: 'skipped', result: 'This account has reacted often enough.' };
  }
  if (!before) return addResponse(db, noteId, response, isTrusted);
  // Two ways word the same response differently, and would rewrite it in turns.
  const isOwn = before.via === response.via && before.account === response.account;
  const isMoved = before.url !== response.url && findByAddress(db, noteId, response.url) !== undefined;
  if (!isOwn || isMoved) return { state: 'skipped', result: `This ${response.type} is already here.` };
  return updateResponse(db, before, response, isTrusted);
}

/** What an account has sent under this id, to any note. */
export function findByRemoteId(db: Db, account: string, remoteId: string): StoredResponse[] {
  return selectResponses(db, 'WHERE remote_id = :remoteId AND +account = :account', { account, remoteId });
}

/** All that came to a note by one way, for comparing with what its service has now. */
export function responsesVia(db: Db, noteId: number, via: Way): StoredResponse[] {
  return selectResponses(db, 'WHERE note_id = :noteId AND via = :via', { noteId, via });
}

/** Removes a response or private message that its author took back. */
export function withdrawResponse(db: Db, account: string, remoteId: string): void {
  for (const response of findByRemoteId(db, account, remoteId)) removeResponse(db, response);
  removeMessagesWhere(db, 'remote_id = :remoteId AND account = :account', { account, remoteId });
}

/** A deleted account takes all that it sent with it. */
export function withdrawAccount(db: Db, account: string): void {
  if (!account) return;
  for (const response of selectResponses(db, "WHERE account = :account AND via <> 'webmention'", { account }))
    removeResponse(db, response);
  removeMessagesWhere(db, 'account = :account', { account });
}
