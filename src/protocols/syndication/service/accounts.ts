import type { Db } from '../../../base/db/db.js';

/** What a Mastodon server says of itself. Bluesky's are fixed by its lexicons. */
export interface Limits {
  characters: number;
  perUrl: number;
  /** Every code point counts, also in addresses and handles. Otherwise it counts as Mastodon does. */
  countsInFull: boolean;
  photos: number;
  alt: number;
  photoBytes: number;
  photoPixels: number;
}

export interface Secrets {
  token: string;
  refreshToken?: string;
  appPassword?: string;
}

/** A connected account with its secrets. Pages get a `Target` instead. */
export interface Account {
  uid: string;
  service: 'mastodon' | 'bluesky';
  name: string;
  /** Where its API is, with no trailing slash. */
  server: string;
  /** Its id on that server, or its DID. */
  remoteId: string;
  limits: Partial<Limits>;
  secrets: Secrets;
  /** Why the service turns it away, and what to do. Empty while all is well. */
  trouble: string;
}

export function findAccount(db: Db, uid: string): Account | undefined {
  const row = db.get<Omit<Account, 'limits' | 'secrets'> & { limits: string; secrets: string }>(
    'SELECT uid, service, name, server, remote_id AS remoteId, trouble, limits, secrets FROM accounts WHERE uid = ?',
    uid,
  );
  return row && { ...row, limits: JSON.parse(row.limits), secrets: JSON.parse(row.secrets) };
}

/** An account that is here already keeps its place and its default. */
export function saveAccount(db: Db, account: Account): void {
  db.run(
    `INSERT INTO accounts (uid, service, name, is_default, server, remote_id, limits, secrets)
     VALUES (:uid, :service, :name, 0, :server, :remoteId, :limits, :secrets)
     ON CONFLICT DO UPDATE SET name = :name, server = :server, remote_id = :remoteId, limits = :limits,
       secrets = :secrets, trouble = ''`,
    { ...account, limits: JSON.stringify(account.limits), secrets: JSON.stringify(account.secrets) },
  );
}

/** Changes nothing if the owner has connected the account anew in the meantime. */
export function renewSecrets(db: Db, uid: string, old: Secrets, renewed: Secrets): void {
  const sql = "UPDATE accounts SET secrets = ? WHERE uid = ? AND secrets ->> 'token' = ?";
  db.run(sql, JSON.stringify(renewed), uid, old.token);
}

export function setLimits(db: Db, uid: string, limits: Account['limits']): void {
  db.run('UPDATE accounts SET limits = ? WHERE uid = ?', JSON.stringify(limits), uid);
}

export function setDefault(db: Db, uid: string, isDefault: boolean): void {
  db.run('UPDATE accounts SET is_default = ? WHERE uid = ?', Number(isDefault), uid);
}

export function setTrouble(db: Db, uid: string, trouble: string): void {
  db.run('UPDATE accounts SET trouble = ? WHERE uid = ?', trouble, uid);
}

export function removeAccount(db: Db, uid: string): void {
  db.run('DELETE FROM accounts WHERE uid = ?', uid);
}
