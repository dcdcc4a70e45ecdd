import { existsSync } from 'node:fs';
import type { Config } from '../../../base/config/config.js';
import { bucketUrl } from '../../../base/config/types.js';
import { UserError } from '../../../base/errors.js';
import { settingsOf } from '../../../core/settings/admin-settings.js';
import { storedAccessOf } from '../../../operations/backups/store/inspection.js';
import { findRecoveryKey, MAX_KEY_FILE_BYTES, readKeyPair } from '../../../operations/backups/store/recovery-key.js';
import { readToken } from '../../../operations/doctor/token-input.js';
import type { Access } from '../../../protocols/s3/address.js';

/** The store's address may be followed by the name of one backup. */
export function readAddress(text: string): { url: string; name?: string } {
  const address = bucketUrl.parse(text);
  if (!address) throw new UserError(`The URL must be ${bucketUrl.allowed}.`);
  const [, url = address, name] = /^(.+?)(?:\/starpunk-[\da-f-]{21})?(?:\/(backup-\d{8}T[\w-]+))?$/.exec(address) ?? [];
  return { url, name };
}

/** The keys in the settings. Where the site is still there, those from its admin serve for its own store. */
export function accessTo(config: Config, url: string): Access {
  const given = settingsOf({ config, db: undefined });
  const { BACKUP_S3_ACCESS_KEY: accessKey, BACKUP_S3_SECRET_KEY: secretKey, BACKUP_S3_REGION: region } = given;
  if (accessKey && secretKey) return { url, accessKey, secretKey, region, audience: 'operator' };
  const stored = existsSync(config.DATABASE_PATH) ? storedAccessOf(config) : undefined;
  if (stored?.url === url) return { ...stored, audience: 'operator' };
  throw new UserError(
    "Set BACKUP_S3_ACCESS_KEY and BACKUP_S3_SECRET_KEY to the store's keys, in .env or the environment. If you no longer have them, make new ones there.",
  );
}

/** A key file begins with comments, and a pipe may never close. */
async function readUntilKey(): Promise<string> {
  let text = '';
  for await (const chunk of process.stdin.setEncoding('latin1')) {
    text += chunk;
    if (findRecoveryKey(text) || text.length > MAX_KEY_FILE_BYTES) break;
  }
  return text;
}

export async function askForRecoveryKey(): Promise<string> {
  const text = process.stdin.isTTY ? await readToken(true, 'recovery key') : await readUntilKey();
  if (!text?.trim()) throw new UserError('The recovery key is needed. Paste it when asked, or add "< FILE".');
  return (await readKeyPair(text)).recoveryKey;
}
