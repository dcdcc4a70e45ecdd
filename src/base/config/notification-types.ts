import { unescape as decodeLeniently } from 'node:querystring';
import type { SettingType } from './types.js';

export interface MailServer {
  host: string;
  port: number;
  /** `implicit`: from the first byte. `starttls`: after the greeting. */
  tls: 'implicit' | 'starttls' | 'off';
  user: string;
  password: string;
  /** Empty unless it was given. */
  from: string;
}

export const emailAddress: SettingType<string> = {
  allowed: 'one mail address, such as ada@example.com',
  // It is easily swapped with SMTP_URL.
  mayHoldSecret: true,
  parse: (value) => (/^[^\s\p{C}@<>()[\]\\,;:"]+@[\p{L}\p{M}\d.-]+$/u.test(value) ? value : undefined),
};

export const notifyUrl: SettingType<string> = {
  allowed: 'a full http or https URL, such as https://ntfy.sh/TOPIC',
  parse: (value) => (/^https?:\/\/[^\s#]+$/i.test(value) && URL.canParse(value) ? new URL(value).href : undefined),
};

export function usualPort(tls: MailServer['tls']): number {
  return tls === 'implicit' ? 465 : 587;
}

export function mailServerIn(address: string): MailServer | undefined {
  // A password with a raw / or # would otherwise be read as something else, and parts of it as the host.
  if (!/^smtps?:\/\/[^/?#]+\/?(\?[^#]*)?$/i.test(address) || !URL.canParse(address)) return undefined;
  const url = new URL(address);
  // In a mail address, a plus is a plus.
  const { from = '', tls, ...unknown } = Object.fromEntries(new URLSearchParams(url.search.replaceAll('+', '%2B')));
  const isImplicit = url.protocol === 'smtps:';
  if (Object.keys(unknown).length > 0 || (from && !emailAddress.parse(from))) return undefined;
  if (tls !== undefined && (tls !== 'off' || isImplicit)) return undefined;
  if (!url.hostname || Boolean(url.username) !== Boolean(url.password)) return undefined;
  const encryption = isImplicit ? 'implicit' : (tls ?? 'starttls');
  return {
    host: decodeLeniently(url.hostname).replace(/^\[|\]$/g, ''),
    port: Number(url.port || usualPort(encryption)),
    tls: encryption,
    user: decodeLeniently(url.username),
    password: decodeLeniently(url.password),
    from,
  };
}

export const smtpUrl: SettingType<string> = {
  allowed:
    'smtps://USER:PASSWORD@HOST, or smtp:// for STARTTLS, with any / ? # or % in the password percent-encoded, and no options but from=ADDRESS and, for smtp://, tls=off',
  parse: (value) => mailServerIn(value) && value,
};
