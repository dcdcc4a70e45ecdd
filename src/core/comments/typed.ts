import type { Context } from '../../base/context.js';
import { cleanLine, escapeHtml, printable } from '../../base/text.js';
import { pageAddress } from '../people/addresses.js';
import { findPerson } from '../people/store.js';
import { ruleForAuthor } from '../responses/domains.js';
import { isPlainUrl } from '../responses/plain-url.js';
import { domainOf, type Reading } from '../responses/response.js';
import { cleanReading, RESPONSE_LENGTHS } from '../responses/sanitize.js';
import { settingOf } from '../settings/admin-settings.js';
import { readSiteSettings } from '../settings/store.js';

/** The form's fields, as they came. */
export interface TypedComment {
  name: string;
  url: string;
  content: string;
}

export type Mistake =
  | 'commentEmpty'
  | 'commentTooLong'
  | 'commentNeedsName'
  | 'commentOwnersName'
  | 'commentBadAddress'
  | 'commentRefusedAddress';

const UNSEEN = /[\s\p{M}\p{Default_Ignorable_Code_Point}\u2800]/gu;

/** What is left of a text for the eye, so that neither spaces nor accents make it another. */
function looksOf(text: string): string {
  return printable(text).normalize('NFKD').replace(UNSEEN, '').toLowerCase();
}

function plainText(content: string): string {
  return printable(content.replace(/\r\n?/g, '\n')).trim();
}

function paragraphs(text: string): string {
  const paragraph = (lines: string): string => `<p>${escapeHtml(lines).replaceAll('\n', '<br />')}</p>`;
  return text
    .split(/\n\s*\n/)
    .map(paragraph)
    .join('');
}

/** People leave out the scheme. Empty if it is no site's address, as a mail address or a single word is not. */
function addressIn(typed: string): string {
  const text = typed.trim();
  const url = /^https?:\/\//i.test(text) ? text : `https://${text}`;
  return isPlainUrl(url) && /^([\w-]+\.)+[a-z][\w-]+\.?$/.test(new URL(url).hostname) ? new URL(url).href : '';
}

function isRefusedAddress(context: Context, url: string): boolean {
  const { db, urls } = context;
  const place = (address: string): string => `${domainOf(address)}${new URL(address).pathname}/`.replace(/\/+$/, '/');
  const owners = [urls.home, settingOf(context, 'ADMIN_ME')];
  if (owners.some((own) => own && place(url).startsWith(place(own)))) return true;
  return ruleForAuthor(db, findPerson(db, pageAddress(url)), url) === 'blocked';
}

/** The first thing that its author has to mend. */
export function mistakeIn(context: Context, { name, url, content }: TypedComment): Mistake | undefined {
  const site = readSiteSettings(context.db);
  const text = plainText(content);
  if (text.length > RESPONSE_LENGTHS.text || paragraphs(text).length > RESPONSE_LENGTHS.markup) return 'commentTooLong';
  if (!looksOf(text)) return 'commentEmpty';
  const shownName = looksOf(cleanLine(name, RESPONSE_LENGTHS.name));
  if (!shownName) return 'commentNeedsName';
  if (shownName === looksOf(site.author || site.name)) return 'commentOwnersName';
  if (!url.trim()) return undefined;
  const address = addressIn(url);
  if (!address) return 'commentBadAddress';
  return isRefusedAddress(context, address) ? 'commentRefusedAddress' : undefined;
}

/** For a comment with no mistake in it. It is cleaned like any reply, so an import brings it back unchanged. */
export function readComment({ name, url, content }: TypedComment): Reading {
  return cleanReading({
    type: 'reply',
    rsvp: null,
    authorName: name,
    authorUrl: addressIn(url),
    title: '',
    html: paragraphs(plainText(content)),
    publishedAt: null,
  });
}
