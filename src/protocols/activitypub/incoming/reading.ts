import type { Context } from '../../../base/context.js';
import { escapeHtml, oneLine, shorten, shortUrl, unescapeHtml } from '../../../base/text.js';
import { withoutEmoji } from '../../../core/responses/emoji.js';
import type { AccountResponse } from '../../../core/responses/from-accounts.js';
import { pollHtml } from '../../../core/responses/poll.js';
import { siteWords } from '../../../core/words/words.js';
import type { Account } from '../stored/accounts.js';
import {
  type Document,
  emojiNamesOf,
  idOf,
  isDocument,
  isSameOrigin,
  listOf,
  pageOf,
  stringOf,
  typeOf,
} from '../vocabulary.js';

/** Far more than is shown, and little enough to sanitise at once. */
export const MAX_HTML_LENGTH = 20_000;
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
export function plainText(text: string): string {
  return oneLine(
    unescapeHtml(text.replace(/<\/?(p|br|span|a|em|strong)\b[^<>]*>/gi, ' ')).replace(/&#0?39;|&apos;/g, "'"),
  );
}

export const QUOTE_LINE =
  /(?:<br ?\/?>|<span[^<>]{0,99}>|\s){0,8}\b(?:RE|QT|RT): ?(?:<\/span>)?<a\s[^<>]{0,99}?href="([^"<>]*)".{0,999}?<\/a>/gs;

/** For servers that know no quotes, a post links to what it quotes. Under that very note, the line says nothing. */
function withoutQuoteLine({ urls }: Context, html: string): string {
  return html.replace(QUOTE_LINE, (line, href: string) => (urls.routeOf(unescapeHtml(href)) === undefined ? line : ''));
}

function optionsOf({ oneOf, anyOf }: Document): string[] {
  return [oneOf, anyOf]
    .flatMap(listOf)
    .filter(isDocument)
    .map((option) => textIn(option, 'name'));
}

/** What a post says, not yet sanitised. A note's `summary` is its warning; an article's is a teaser. */
export function wordsOf(context: Context, object: Document): Words {
  const isLong = ['Article', 'Page'].includes(typeOf(object));
  const summary = isLong && object.sensitive !== true ? '' : plainText(textIn(object, 'summary'));
  const isSensitive = object.sensitive === true || summary !== '';
  const content = withoutQuoteLine(context, textIn(object, 'content'));
  const emoji = emojiNamesOf(object);
  return {
    title: withoutEmoji(textIn(object, 'name'), emoji),
    html: withoutEmoji(content + pollHtml(optionsOf(object)), emoji) + fileLinks(object),
    warning: withoutEmoji(summary, emoji).trim() || (isSensitive ? siteWords(context.db).text('sensitive') : ''),
    publishedAt: timeOf(object.published) ?? null,
  };
}
