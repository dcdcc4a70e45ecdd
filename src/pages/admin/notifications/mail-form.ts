import { emailAddress, type MailServer, usualPort } from '../../../base/config/notification-types.js';
import { host as hostName, integer, type SettingType } from '../../../base/config/types.js';
import type { Context } from '../../../base/context.js';
import { InvalidInput } from '../../../base/errors.js';
import { field } from '../../../base/http/serving/fields.js';
import { type SettingTexts, settingOf } from '../../../core/settings/admin-settings.js';
import { mailServerOf } from '../../../protocols/notifications/channels.js';

const SHOWN_FIELDS = ['to', 'host', 'port', 'tls', 'user', 'from'];

function storedFields(context: Context): object {
  const { host, port, tls, user, from } = mailServerOf(context) ?? {};
  const isUsual = tls && port === usualPort(tls);
  return { to: settingOf(context, 'NOTIFY_EMAIL'), host, port: isUsual ? '' : port, tls, user, from };
}

function typedFields(form: unknown): object {
  const values = Object.fromEntries(SHOWN_FIELDS.map((name) => [name, field(form, name)]));
  // A whole SMTP_URL may have been pasted as the server.
  return { ...values, host: field(form, 'host').replace(/.*@/s, '') };
}

/** What the form shows: what was typed, or else what is stored. Never the password. */
export function mailFields(context: Context, form?: unknown): object {
  const hasPassword = Boolean(mailServerOf(context)?.password);
  return { ...(form ? typedFields(form) : storedFields(context)), hasPassword };
}

function checked<T>(form: unknown, name: string, label: string, type: SettingType<T>): T {
  const value = type.parse(field(form, name).trim());
  if (value === undefined) throw new InvalidInput(name, `${label} must be ${type.allowed}.`);
  return value;
}

/** One that is left empty stays as it is, but goes to no other server or account than the one it was typed for. */
function passwordIn(form: unknown, host: string, user: string, stored?: MailServer): string {
  const isSameAccount = stored?.host === host && stored.user === user;
  const password = field(form, 'password') || (isSameAccount ? stored.password : '');
  if (user && !password) throw new InvalidInput('password', 'Give the password for this server and user name.');
  if (password && !user) throw new InvalidInput('user', 'Give the user name that goes with the password.');
  return password;
}

function serverUrlIn(context: Context, form: unknown): string {
  const isGiven = (name: string): boolean => field(form, name).trim() !== '';
  const host = checked(form, 'host', 'The server', hostName).toLowerCase();
  const port = isGiven('port') ? `:${checked(form, 'port', 'The port', integer(1, 65_535))}` : '';
  const from = isGiven('from') ? `?from=${encodeURIComponent(checked(form, 'from', 'The sender', emailAddress))}` : '';
  const user = field(form, 'user').trim();
  const password = passwordIn(form, host, user, mailServerOf(context));
  const account = user && `${encodeURIComponent(user)}:${encodeURIComponent(password)}@`;
  const scheme = field(form, 'tls') === 'starttls' ? 'smtp' : 'smtps';
  return `${scheme}://${account}${host.includes(':') ? `[${host}]` : host}${port}${from}`;
}

export function mailSettingsIn(context: Context, form: unknown): SettingTexts {
  const { origins } = context.config;
  return {
    ...(!origins.NOTIFY_EMAIL && { NOTIFY_EMAIL: checked(form, 'to', 'Your address', emailAddress) }),
    ...(!origins.SMTP_URL && { SMTP_URL: serverUrlIn(context, form) }),
  };
}
