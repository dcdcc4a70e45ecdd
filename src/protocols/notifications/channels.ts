import { type MailServer, mailServerIn } from '../../base/config/notification-types.js';
import type { Context } from '../../base/context.js';
import { activeSessions } from '../../core/sessions/store.js';
import { type SettingTexts, settingOf } from '../../core/settings/admin-settings.js';
import { type Device, listDevices } from './stored/devices.js';
import { lastResult } from './stored/results.js';

export const NOTIFICATIONS_ROUTE = '/admin/notifications';

type Site = Pick<Context, 'config' | 'db'>;

export interface Mailbox {
  server: MailServer;
  to: string;
}

/** One place that notifications go to. Only `name` and `label` may be shown or stored elsewhere. */
export type Channel = {
  name: string;
  /** Completes "Notifications to …". */
  label: string;
} & ({ address: string } | { mailbox: Mailbox } | { device: Device });

/** `changes` are taken as if they were stored. */
export function urlChannel(site: Site, changes?: SettingTexts): Channel | undefined {
  const address = settingOf(site, 'NOTIFY_URL', changes);
  return address ? { name: 'url', label: new URL(address).host, address } : undefined;
}

export function mailServerOf(site: Site, changes?: SettingTexts): MailServer | undefined {
  return mailServerIn(settingOf(site, 'SMTP_URL', changes) ?? '');
}

export function mailChannel(site: Site, changes?: SettingTexts): Channel | undefined {
  const [server, to] = [mailServerOf(site, changes), settingOf(site, 'NOTIFY_EMAIL', changes)];
  return server && to ? { name: 'mail', label: to, mailbox: { server, to } } : undefined;
}

export function deviceChannel(device: Device): Channel {
  return { name: device.id, label: device.name, device };
}

/** A device whose session has lapsed may be in other hands. */
export function isSignedIn(site: Site, { sessionId }: Device): boolean {
  return activeSessions(site.db, settingOf(site, 'ADMIN_ME')).some(({ id }) => id === sessionId);
}

export function listChannels(site: Site): Channel[] {
  return [...listDevices(site.db).map(deviceChannel), urlChannel(site) ?? [], mailChannel(site) ?? []].flat();
}

export function findChannel(site: Site, name: string): Channel | undefined {
  return listChannels(site).find((channel) => channel.name === name);
}

/** Those whose last message did not get through. That is no event, or it would be notified in turn. */
export function failingChannels(site: Site): Channel[] {
  return listChannels(site).filter(({ name }) => lastResult(site.db, name)?.trouble);
}
