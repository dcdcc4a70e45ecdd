import { isWebUrl } from '../../base/http/urls.js';

/** How a path begins where a host gives a part of itself to one of its users. */
const SOMEONE_ELSES = /^(~|%7e|@|%40|(u|users?|people|profile)\/)/i;

/** A page is one address with or without its last slash. */
export function pageAddress(url: string): string {
  return new URL(url).href.replace(/\/+$/, '');
}

/** Whether `url` is in the part of a host that the page at `home` stands for. */
function liesUnder(url: string, home: string): boolean {
  const prefix = `${pageAddress(home)}/`;
  return !/[?#]/.test(home) && url.startsWith(prefix) && !SOMEONE_ELSES.test(url.slice(prefix.length));
}

/** Whether a profile's address ends in this username, as `/@ada` and `/users/ada` do. */
function isNamedFor(page: string, username: string): boolean {
  const last = pageAddress(page).replace(/^.*\/[@~]?/, '');
  return username !== '' && last.toLowerCase() === encodeURIComponent(username).toLowerCase();
}

/** Whether a page is the profile of some other user of its host. */
export function isAnothers(page: string, username: string): boolean {
  return SOMEONE_ELSES.test(new URL(page).pathname.slice(1)) && !isNamedFor(page, username);
}

/**
 * The page that an account names, if its server can speak for that page: it is on the same origin, and bears the
 * account's username or is the site that the account lies in.
 */
export function vouchedPage(account: string, username: string, page: string): string | undefined {
  if (!isWebUrl(account) || !isWebUrl(page) || new URL(account).origin !== new URL(page).origin) return undefined;
  return isNamedFor(page, username) || liesUnder(account, page) ? pageAddress(page) : undefined;
}

/**
 * The address of a post's author, if the post lies under it. Otherwise it is empty, since a page can claim any author.
 * So it is for a part of a page, which is mostly a visitor's comment.
 */
export function vouchedAuthor(postUrl: string, authorUrl: string): string {
  return isWebUrl(authorUrl) && !postUrl.includes('#') && liesUnder(postUrl, authorUrl) ? pageAddress(authorUrl) : '';
}
