import type { AdminSettingName } from '../../../base/config/table.js';
import {
  audienceOf,
  type SettingSources,
  type SettingTexts,
  settingOf,
} from '../../../core/settings/admin-settings.js';
import type { Access } from '../../../protocols/s3/address.js';

/** Where backups are sent, and the public key to which they are encrypted. */
export interface Destination {
  access: Access;
  recipient: string;
}

const NEEDED = ['BACKUP_S3_URL', 'BACKUP_S3_ACCESS_KEY', 'BACKUP_S3_SECRET_KEY', 'BACKUP_RECIPIENT'] as const;

/** What is still to be set before anything is sent. */
export function missingSettings(site: SettingSources): AdminSettingName[] {
  return NEEDED.filter((name) => !settingOf(site, name));
}

/** `changes` are taken as if they were saved. */
export function accessOf(site: SettingSources, changes?: SettingTexts): Access | undefined {
  const url = settingOf(site, 'BACKUP_S3_URL', changes);
  if (!url) return undefined;
  const accessKey = settingOf(site, 'BACKUP_S3_ACCESS_KEY', changes);
  const secretKey = settingOf(site, 'BACKUP_S3_SECRET_KEY', changes);
  const region = settingOf(site, 'BACKUP_S3_REGION', changes);
  if (!accessKey || !secretKey) return undefined;
  return { url, accessKey, secretKey, region, audience: audienceOf(site.config, 'BACKUP_S3_URL') };
}

export function destinationOf(site: SettingSources): Destination | undefined {
  const access = accessOf(site);
  const recipient = access && settingOf(site, 'BACKUP_RECIPIENT');
  return access && recipient ? { access, recipient } : undefined;
}
