import { hash } from 'node:crypto';
import type { Db } from '../../../base/db/db.js';
import { DAY_MS } from '../../../base/quantities.js';

/** Longer than any known server keeps retrying a delivery. */
export const REMEMBERED_MS = 7 * DAY_MS;
/** The version of what was deleted or undone: nothing comes after it. */
const WITHDRAWN = Number.MAX_SAFE_INTEGER;

/** Names are kept for each account, so that nobody can speak for another's. */
const keyOf = (account: string, name: string): string => hash('sha256', `${account} ${name}`, 'base64url');

/** The latest version that an account has sent under a name, such as an object's id. */
export function receivedVersion(db: Db, account: string, name: string): number | undefined {
  return db.get<{ version: number }>('SELECT version FROM fediverse_received WHERE key = ?', keyOf(account, name))
    ?.version;
}

export function markReceived(db: Db, account: string, name: string, version = 0): void {
  db.run('INSERT OR REPLACE INTO fediverse_received VALUES (?, ?, ?)', keyOf(account, name), version, Date.now());
}

export function isWithdrawn(db: Db, account: string, id: string): boolean {
  return receivedVersion(db, account, id) === WITHDRAWN;
}

export function markWithdrawn(db: Db, account: string, id: string): void {
  markReceived(db, account, id, WITHDRAWN);
}
