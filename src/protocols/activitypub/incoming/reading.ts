import type { Db } from '../../../base/db/db.js';
import { escapeHtml, oneLine, shorten, shortUrl, unescapeHtml } from '../../../base/text.js';
import type { AccountResponse } from '../../../core/responses/from-accounts.js';
import { siteWords } from '../../../core/words/words.js';
import type { Account } from '../stored/accounts.js';
import { type Document, idOf, isDocument, isSameOrigin, listOf, pageOf, stringOf, typeOf } from '../vocabulary.js';

/** Far more than is shown, and little enough to sanitise at once. */
const MAX_HTML_LENGTH = 20_000;
const MAX_FILES = 8;

type Words = Pick<AccountResponse, 'title' | 'html' | 'warning' | 'publishedAt'>;

type Origin = Omit<AccountResponse, keyof Words | 'type' | 'target'>;

export const NO_WORDS: Words = { title: '', html: '', publishedAt: null };

/** Who a response is from. Trust goes by the host of `url`, so a page on another one does not count. */
export function originOf(sender: Account, remoteId: string, page: string, fallback: string): Origin {
  return {
    via: 'activitypub',
    account: sender.id,
    handle: sender.handle,
    authorName: sender.name,
    authorUrl: sender.url,
    remoteId,
    url: isSameOrigin(page, sender.id) ? page : fallback,
    rsvp: null,
  };
}

export function timeOf(value: unknown): number | undefined {
  const time = Date.parse(stringOf(value));
  return Number.isNaN(time) ? undefined : time;
}

/** A property, or the first language of its map. */
function textIn(object: Document, name: string): string {
  const map = object[`${name}Map`];
  return (stringOf(object[name]) || (isDocument(map) ? stringOf(Object.values(map)) : '')).slice(0, MAX_HTML_LENGTH);
}

/** Pages load nothing from a third party, so a file is a link. */
function fileLinks(object: Document): string {
  const files = listOf(object.attachment).filter(isDocument).slice(0, MAX_FILES);
  const links = files.map((file) => {
    const url = pageOf(file) || idOf(file.url) || idOf(file.href);
    const label = shorten(oneLine(stringOf(file.name) || stringOf(file.summary)), 200) || shortUrl(url);
    return url && `<p><a href="${escapeHtml(url)}">${escapeHtml(label)}</a></p>`;
  });
  return links.join('');
}

/** Mastodon sends a warning as text, and others as HTML. */
function plainText(text: string): string {
  return oneLine(
    unescapeHtml(text.replace(/<\/?(p|br|span|a|em|strong)\b[^<>]*>/gi, ' ')).replace(/&#0?39;|&apos;/g, "'"),
  );
}

/** What a post says, not yet sanitised. A note's `summary` is its warning; an article's is a teaser. */
export function wordsOf(db: Db, object: Document): Words {
  const isLong = ['Article', 'Page'].includes(typeOf(object));
  const summary = isLong && object.sensitive !== true ? '' : plainText(textIn(object, 'summary'));
  return {
    title: textIn(object, 'name'),
    html: textIn(object, 'content') + fileLinks(object),
    warning: summary || (object.sensitive === true ? siteWords(db).text('sensitive') : ''),
    publishedAt: timeOf(object.published) ?? null,
  };
}
