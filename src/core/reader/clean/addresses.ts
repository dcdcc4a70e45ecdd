import { isPlainUrl, MAX_URL_LENGTH } from '../../responses/plain-url.js';

/** The web address that `text` means on the page at `base`. Empty if it is none, or unfit to fetch or link to. */
export function webAddress(text = '', base = ''): string {
  const given = text.trim();
  if (!given || given.length > MAX_URL_LENGTH) return '';
  const href = URL.parse(given, base || undefined)?.href ?? '';
  return isPlainUrl(href) ? href : '';
}
