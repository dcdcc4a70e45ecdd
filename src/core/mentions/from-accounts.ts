import type { Db } from '../../base/db/db.js';
import type { Outcome } from '../../base/jobs/job.js';
import { readSiteSettings } from '../settings/store.js';
import { ruleForAuthor } from './accounts.js';
import { isReaction, type Mention, type Reading, type StoredMention, type Way } from './mention.js';
import { isPlainUrl } from './plain-url.js';
import { removeMessagesWhere } from './private-messages.js';
import { addMention, BLOCKED, updateMention } from './record.js';
import { cleanLine, cleanReading, MENTION_LENGTHS } from './sanitize.js';
import { findByAddress, removeMention, selectMentions } from './store.js';

/** A response whose service vouches for its author. It need not be sanitised yet. */
export interface Response extends Reading {
  via: Way;
  account: string;
  handle: string;
  remoteId: string;
  /** Its page, on the account's own server: trust goes by this host. For a like or repost, the account's profile. */
  url: string;
  /** The note's permalink. */
  target: string;
}

/** Sanitises a response. That is slow, so do it before the write. Undefined if it has no address that we can show. */
export function cleanResponse({ via, account, handle, remoteId, target, ...response }: Response): Mention | undefined {
  if (!isPlainUrl(response.url)) return undefined;
  // An account can like and repost one note, and each needs an address of its own.
  const url = new URL(isReaction(response) ? `#${response.type}` : response.url, response.url).href;
  const origin = { via, account, handle: cleanLine(handle, MENTION_LENGTHS.name), remoteId };
  return { ...cleanReading(response), ...origin, source: url, target, url, receivedAt: Date.now() };
}

function findEarlier(db: Db, noteId: number, mention: Mention): StoredMention | undefined {
  const [byId] = selectMentions(db, 'WHERE remote_id = :remoteId AND +note_id = :noteId', { ...mention, noteId });
  return byId ?? findByAddress(db, noteId, mention.url);
}

/** Stores a `cleanResponse`, or updates it. Call it inside a write. */
export function recordResponse(db: Db, noteId: number, mention: Mention): Outcome {
  const rule = ruleForAuthor(db, mention);
  if (rule === 'blocked') return BLOCKED;
  const isTrusted = rule === 'trusted' || (isReaction(mention) && readSiteSettings(db).showsReactions);
  const before = findEarlier(db, noteId, mention);
  if (!before) return addMention(db, noteId, mention, isTrusted);
  // Two ways word the same response differently, and would rewrite it in turns.
  const isOwn = before.via === mention.via && before.account === mention.account;
  const isMoved = before.url !== mention.url && findByAddress(db, noteId, mention.url) !== undefined;
  if (!isOwn || isMoved) return { state: 'skipped', result: `This ${mention.type} is already here.` };
  return updateMention(db, before, mention, isTrusted);
}

/** What an account has sent under this id, to any note. */
export function findResponses(db: Db, account: string, remoteId: string): StoredMention[] {
  return selectMentions(db, 'WHERE remote_id = :remoteId AND +account = :account', { account, remoteId });
}

/** All that came to a note by one way, for comparing with what its service has now. */
export function responsesVia(db: Db, noteId: number, via: Way): StoredMention[] {
  return selectMentions(db, 'WHERE note_id = :noteId AND via = :via', { noteId, via });
}

/** Removes a response or private message that its author took back. */
export function withdrawResponse(db: Db, account: string, remoteId: string): void {
  for (const mention of findResponses(db, account, remoteId)) removeMention(db, mention);
  removeMessagesWhere(db, 'remote_id = :remoteId AND account = :account', { account, remoteId });
}

/** A deleted account takes all that it sent with it. */
export function withdrawAccount(db: Db, account: string): void {
  if (!account) return;
  for (const mention of selectMentions(db, 'WHERE account = :account', { account })) removeMention(db, mention);
  removeMessagesWhere(db, 'account = :account', { account });
}
