import { isWebUrl } from '../../base/http/urls.js';
import type { NewSource } from './source.js';

const MAX_ADDRESS_LENGTH = 2000;
const HANDLE = /^(?:acct:)?@?([\p{L}\p{N}_.~+-]{1,100})@([\p{L}\p{M}\p{N}.-]{1,253}(?::\d{1,5})?)$/u;
/** What readers and podcast apps put in place of `https://`, or before it. */
const FEED_SCHEME = /^(feed|itpc|pcast|podcast):(\/\/)?/i;
const BARE_HOST = /^[^\s/:@.]+(\.[^\s/:@.]+)+(:\d+)?(\/|$)/;

/** As `@ada@example.social`, however it was written. Undefined for anything else. */
export function asHandle(text: string): string | undefined {
  const [, name, server = ''] = HANDLE.exec(text.trim()) ?? [];
  return name && URL.canParse(`https://${server}`) ? `@${name}@${server.toLowerCase()}` : undefined;
}

/** As a browser would take it from its address bar, without a fragment. */
export function asWebAddress(text: string): string | undefined {
  if (text.length > MAX_ADDRESS_LENGTH) return undefined;
  const written = text
    .trim()
    .replace(FEED_SCHEME, '')
    .replace(/^(https?:)\/*/i, '$1//');
  const address = BARE_HOST.test(written) ? `https://${written}` : written;
  return isWebUrl(address) ? new URL(address).href.replace(/#.*/, '') : undefined;
}

/** The same for the ways in which people write one address: with or without its scheme, `www.` or last slash. */
export function looseAddress(text: string): string {
  const address = asWebAddress(text) ?? text;
  return asHandle(text)?.toLowerCase() ?? address.replace(/^https?:\/\/(www\.)?|\/$/g, '');
}

/** Two sources that share one of these are the same. */
export function marksOf({ kind, address, handle }: NewSource): string[] {
  return (handle ? [address, handle] : [address]).map((text) => `${kind} ${looseAddress(text)}`);
}
