import { isWebUrl } from '../../base/http/urls.js';

export const MAX_URL_LENGTH = 2048;

/** A web address that is fit to fetch, store and show: of bounded length, with no password and no control character. */
export function isPlainUrl(text: string): boolean {
  if (/[\p{Cc}\p{Surrogate}]/u.test(text) || !isWebUrl(text)) return false;
  const { username, password, href } = new URL(text);
  return !username && !password && Math.max(text.length, href.length) <= MAX_URL_LENGTH;
}
