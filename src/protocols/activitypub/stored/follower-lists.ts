import type { Db } from '../../../base/db/db.js';

const AT_ORIGIN = "account >= :origin || '/' AND account < :origin || '0'";

/** The ids of the followers on one server. */
export function followersAt(db: Db, origin: string): string[] {
  const sql = `SELECT account FROM fediverse_followers WHERE ${AT_ORIGIN}`;
  return db.all<{ account: string }>(sql, { origin }).map(({ account }) => account);
}

/** Whether the followers on an inbox's server share it. One of them stands for all. */
export function isSharedByFollowers(db: Db, inbox: string): boolean {
  const sql = `SELECT (SELECT shared_inbox FROM fediverse_accounts WHERE id = account) AS shared
    FROM fediverse_followers WHERE ${AT_ORIGIN} LIMIT 1`;
  return db.get<{ shared: string | null }>(sql, { origin: new URL(inbox).origin })?.shared === inbox;
}

/** A server ends the follows that our list leaves out, so no list is shown while it may be short. */
export function mayLackFollowers(db: Db): boolean {
  return db.get('SELECT 1 FROM fediverse_identity WHERE may_lack_followers') !== undefined;
}

export function setMayLackFollowers(db: Db, mayLack: boolean): void {
  db.run('UPDATE fediverse_identity SET may_lack_followers = ?', Number(mayLack));
}
