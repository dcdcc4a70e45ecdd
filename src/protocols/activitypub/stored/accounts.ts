import type { Db } from '../../../base/db/db.js';
import { DAY_MS } from '../../../base/quantities.js';
import { findPerson, RULED_ADDRESSES } from '../../../core/people/store.js';
import { meetAuthor } from '../../../core/responses/authors.js';
import { ruleFor, ruleForAuthor } from '../../../core/responses/domains.js';
import { domainOf } from '../../../core/responses/response.js';

const FRESH_FOR_MS = 7 * DAY_MS;

/** An account on another server. */
export interface Account {
  id: string;
  handle: string;
  name: string;
  /** Its page for people. */
  url: string;
  inbox: string;
  sharedInbox: string | null;
  keyId: string;
  /** In PEM. Empty if it names none. */
  publicKey: string;
}

/** An account as its server has just described it. */
export interface Actor extends Account {
  faceUrl?: string;
  /** Its `url`, if that server can speak for the address. */
  page?: string;
}

export const ACCOUNT_COLUMNS = `fediverse_accounts.id, fediverse_accounts.handle, name, fediverse_accounts.url, inbox,
  shared_inbox AS sharedInbox, key_id AS keyId, public_key AS publicKey`;

/** Only GoToSocial gives a key such an address. */
export function isOnGoToSocial({ id, keyId }: Pick<Account, 'id' | 'keyId'>): boolean {
  return keyId === `${id}/main-key`;
}

export function findAccount(db: Db, id: string): Account | undefined {
  return db.get(`SELECT ${ACCOUNT_COLUMNS} FROM fediverse_accounts WHERE id = ?`, id);
}

/** Stores the account, and tells its person. */
export function storeAccount(db: Db, actor: Actor): void {
  const { id, handle, name, url, page, faceUrl = '' } = actor;
  db.run(
    `INSERT INTO fediverse_accounts (id, domain, handle, name, url, inbox, shared_inbox, seen_at, read_at, key_id, public_key)
     VALUES (:id, :domain, :handle, :name, :url, :inbox, :sharedInbox, :now, :now, :keyId, :publicKey)
     ON CONFLICT DO UPDATE SET handle = :handle, name = :name, url = :url, inbox = :inbox, shared_inbox = :sharedInbox,
       seen_at = :now, read_at = :now, is_missing = 0, key_id = :keyId, public_key = :publicKey`,
    { ...actor, domain: domainOf(id), now: Date.now() },
  );
  meetAuthor(db, { account: id, page, name, handle, url, faceUrl, source: 'server' });
}

/** Notes that a stored account has spoken. False if it is not stored any more. */
export function touchAccount(db: Db, id: string): boolean {
  return db.run('UPDATE fediverse_accounts SET seen_at = ? WHERE id = ?', Date.now(), id).changes > 0;
}

export interface StaleAccount extends Pick<Account, 'id' | 'keyId'> {
  /** Its server knew nothing of it the last time. */
  wasMissing: number;
}

/** Those that have not been read from their servers for a week, the longest first. */
export function staleAccounts(db: Db, limit: number): StaleAccount[] {
  const sql = `SELECT id, key_id AS keyId, is_missing AS wasMissing FROM fediverse_accounts
    WHERE read_at < ? ORDER BY read_at LIMIT ?`;
  return db.all(sql, Date.now() - FRESH_FOR_MS, limit);
}

/** For an account that was asked for in vain. */
export function markRead(db: Db, id: string, isMissing: boolean): void {
  db.run('UPDATE fediverse_accounts SET read_at = ?, is_missing = ? WHERE id = ?', Date.now(), +isMissing, id);
}

/** With its place among the followers, and its quotes. */
export function removeAccount(db: Db, id: string): void {
  db.run('DELETE FROM fediverse_accounts WHERE id = ?', id);
}

/** A condition on `account` and `domain`, which narrows a search for `isBlocked`. */
export const MAY_BE_BLOCKED = `(account IN (${RULED_ADDRESSES})
  OR domain IN (SELECT known.domain FROM mention_domains AS rules
    CROSS JOIN (SELECT DISTINCT domain FROM fediverse_accounts) AS known
    WHERE rule = 'blocked' AND instr(known.domain, rules.domain)))`;

export function isBlocked(db: Db, id: string): boolean {
  return ruleForAuthor(db, findPerson(db, id), id) === 'blocked';
}

/** Whether an inbox is only for the blocked: it is their own, or on a blocked domain where nobody is trusted. */
export function isBlockedInbox(db: Db, inbox: string): boolean {
  // By its address, because an account can name another's inbox as its own.
  const owner = /^(\w+:\/\/.+\/.+)\/inbox$/.exec(inbox)?.[1];
  const rule = owner && findPerson(db, owner)?.rule;
  if (rule) return rule === 'blocked';
  if (ruleFor(db, domainOf(inbox)) !== 'blocked') return false;
  const sql = `SELECT id FROM fediverse_accounts WHERE id IN (${RULED_ADDRESSES}) AND ? IN (inbox, shared_inbox)`;
  return db.all<{ id: string }>(sql, inbox).every(({ id }) => isBlocked(db, id));
}

export function isFediverseHost(db: Db, url: string): boolean {
  return db.get('SELECT 1 FROM fediverse_accounts WHERE domain = ? LIMIT 1', domainOf(url)) !== undefined;
}

/** The servers of those who responded to a note have a copy of it, whether or not they follow. */
export function inboxesOfResponders(db: Db, noteId: number): string[] {
  const sql = `SELECT DISTINCT coalesce(shared_inbox, inbox) AS inbox FROM fediverse_accounts WHERE id IN
    (SELECT account FROM mentions WHERE note_id = :noteId AND status <> 'rejected'
      UNION SELECT account FROM fediverse_quotes WHERE note_id = :noteId)`;
  return db.all<{ inbox: string }>(sql, { noteId }).map(({ inbox }) => inbox);
}

/** The id and the sender of the public reply or quote that has this id or page. */
export function findResponseAt(db: Db, url: string): { id: string; account: string } | undefined {
  const sql = `SELECT remote_id AS id, account FROM mentions
    WHERE via = 'activitypub' AND type IN ('reply', 'mention') AND :url IN (remote_id, url)`;
  return db.get(sql, { url });
}

/** The id of the note under which a reply with this id stands. */
export function noteIdAbove(db: Db, id: string): number | undefined {
  const sql =
    "SELECT note_id AS noteId FROM mentions WHERE remote_id = ? AND +type = 'reply' AND +status <> 'rejected'";
  return db.get<{ noteId: number }>(sql, id)?.noteId;
}
