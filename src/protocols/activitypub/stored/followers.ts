import type { Db } from '../../../base/db/db.js';
import { outdateRoute } from '../../../base/db/generation.js';
import { ROUTES } from '../addresses.js';
import { ACCOUNT_COLUMNS, type Account, isBlocked, MAY_BE_BLOCKED } from './accounts.js';
import { markWithdrawn } from './received.js';

export interface Follower extends Account {
  followId: string;
  followedAt: number;
}

const JOINED = 'fediverse_followers JOIN fediverse_accounts ON fediverse_accounts.id = fediverse_followers.account';
const SELECT = `SELECT ${ACCOUNT_COLUMNS}, follow_id AS followId, followed_at AS followedAt FROM ${JOINED}`;
const MATCHES = "instr(lower(handle || ' ' || name), lower(:search))";

export function findFollower(db: Db, account: string): Follower | undefined {
  return db.get(`${SELECT} WHERE account = ?`, account);
}

export function countFollowers(db: Db, search = ''): number {
  const rows = search ? `${JOINED} WHERE ${MATCHES}` : 'fediverse_followers';
  return db.get<{ count: number }>(`SELECT count(*) AS count FROM ${rows}`, { search })?.count ?? 0;
}

/** The newest first. */
export function listFollowers(db: Db, search: string, limit: number, offset: number): Follower[] {
  const sql = `${SELECT} WHERE ${MATCHES} ORDER BY followed_at DESC, account LIMIT :limit OFFSET :offset`;
  return db.all(sql, { search, limit, offset });
}

/** A shared inbox is named once, however many followers it has. */
export function followersInboxes(db: Db): string[] {
  const sql = `SELECT DISTINCT coalesce(shared_inbox, inbox) AS inbox FROM ${JOINED}`;
  return db.all<{ inbox: string }>(sql).map(({ inbox }) => inbox);
}

export function followersAtOwnInbox(db: Db, inbox: string): Follower[] {
  return db.all(`${SELECT} WHERE inbox = ? AND shared_inbox IS NOT inbox`, inbox);
}

/** Those whom a rule made since they followed now blocks. */
export function blockedFollowers(db: Db): Follower[] {
  return db.all<Follower>(`${SELECT} WHERE ${MAY_BE_BLOCKED}`).filter(({ id }) => isBlocked(db, id));
}

export function storeFollower(db: Db, account: string, followId: string): void {
  const sql = `INSERT INTO fediverse_followers VALUES (:account, :followId, :now)
    ON CONFLICT DO UPDATE SET follow_id = :followId`;
  db.run(sql, { account, followId, now: Date.now() });
  outdateRoute(db, ROUTES.followers);
}

export function removeFollower(db: Db, account: string): void {
  const { changes } = db.run('DELETE FROM fediverse_followers WHERE account = ?', account);
  if (changes > 0) outdateRoute(db, ROUTES.followers);
}

/** The id of its `Follow` is remembered, so that a late `Undo` of that does not end a new one. */
export function endFollow(db: Db, account: string): void {
  const follower = findFollower(db, account);
  if (follower) markWithdrawn(db, account, follower.followId);
  removeFollower(db, account);
}
