import { isIP } from 'node:net';
import type { Config, Settings } from '../../base/config/config.js';
import type { Context } from '../../base/context.js';
import type { Db } from '../../base/db/db.js';
import { settingsOf } from '../settings/admin-settings.js';

export interface Passkey {
  id: number;
  credentialId: string;
  publicKey: Buffer;
  counter: number;
  /** The host of `BASE_URL` when it was made. A device offers it to no other. */
  host: string;
  /** As in the session that added it, so that a former `ADMIN_ME` keeps no way in. */
  me: string | null;
  name: string;
  createdAt: number;
  usedAt: number | null;
}

export const MAX_PASSKEYS = 50;
export const MAX_PASSKEY_NAME_LENGTH = 100;

export function passkeyHost({ BASE_URL }: Config): string {
  return new URL(BASE_URL).hostname;
}

/** Why browsers would refuse to make a passkey for this site. */
export function passkeyObstacle({ BASE_URL }: Config): string | undefined {
  const { hostname, protocol } = new URL(BASE_URL);
  if (isIP(hostname.replace(/[[\]]/g, '')))
    return 'Passkeys belong to a host name, and BASE_URL is an IP address. Use a domain, or localhost.';
  if (protocol !== 'https:' && !/(^|\.)localhost$/.test(hostname))
    return 'Browsers make passkeys only for https and localhost, and BASE_URL is plain http.';
  return undefined;
}

export function listPasskeys(db: Db): Passkey[] {
  return db.all(
    `SELECT id, credential_id AS credentialId, public_key AS publicKey, counter, host, me, name,
       created_at AS createdAt, used_at AS usedAt FROM passkeys ORDER BY id`,
  );
}

/** Why a passkey signs nobody in under today's settings. It does again if they change back. */
export function whyUnusable(config: Settings, { host, me }: Passkey): string | undefined {
  if (host !== passkeyHost(config)) return `It was made for ${host}, and works only there.`;
  if (me !== null && me !== config.ADMIN_ME) return `It was added by ${me}, which is no longer your address for apps.`;
  return passkeyObstacle(config);
}

export function usablePasskeys(context: Context): Passkey[] {
  const settings = settingsOf(context);
  return listPasskeys(context.db).filter((passkey) => !whyUnusable(settings, passkey));
}

/** A device that makes the same credential again replaces it. */
export function insertPasskey(db: Db, passkey: Omit<Passkey, 'id' | 'createdAt' | 'usedAt'>): void {
  db.run(
    `INSERT OR REPLACE INTO passkeys (credential_id, public_key, counter, host, me, name, created_at)
     VALUES (:credentialId, :publicKey, :counter, :host, :me, :name, :now)`,
    { ...passkey, now: Date.now() },
  );
}

/** False if it has been removed. */
export function recordPasskeyUse(db: Db, id: number, counter: number): boolean {
  const sql = 'UPDATE passkeys SET counter = max(counter, ?), used_at = ? WHERE id = ?';
  return db.run(sql, counter, Date.now(), id).changes > 0;
}

export function renamePasskey(db: Db, id: number, name: string): boolean {
  return db.run('UPDATE passkeys SET name = ? WHERE id = ?', name, id).changes > 0;
}

export function removePasskey(db: Db, id: number): void {
  db.run('DELETE FROM passkeys WHERE id = ?', id);
}
