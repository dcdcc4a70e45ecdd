import { escapeHtml } from '../../../base/text.js';
import { webAddress } from '../../../core/reader/clean/addresses.js';
import type { Author, Post } from '../../../core/reader/post.js';
import { mediaOf } from './attachments.js';
import { feedTime } from './dates.js';
import { type Body, type Channel, type Item, isMadeUp } from './item.js';
import { BARE_URL, decodeEntities, withoutTags } from './plain.js';

/** In characters. No title, and no name, is longer. */
const MAX_LINE = 2000;
const MAX_AUTHORS = 5;

function withLinks(html: string): string {
  const link = (url: string): string => `<a href="${/^www/i.test(url) ? 'https://' : ''}${url}">${url}</a>`;
  // The marks around an address are escaped by now, and no part of it.
  return html
    .split(/(&(?:lt|gt|quot);|")/)
    .map((part) => part.replace(new RegExp(BARE_URL, 'gi'), link))
    .join('');
}

/** An article's lone line ends only wrap its source. A short post's are meant. */
function htmlOf({ text, format }: Body, hasTitle: boolean): string {
  if (format === 'html' || !text) return text;
  const escaped = format === 'plain' ? escapeHtml(text) : text;
  const hasTags = /<[a-z]/i.test(escaped);
  const lineEnd = format === 'plain' || !(hasTitle || hasTags) ? '<br>' : '\n';
  return (hasTags ? escaped : withLinks(escaped))
    .split(/\n[^\S\n]*\n\s*/)
    .map((paragraph) => `<p>${paragraph.replaceAll('\n', lineEnd)}</p>`)
    .join('');
}

function titleOf(title: string, html: string): string {
  const squeezed = (text: string): string => text.replace(/\s+/g, '').replace(/\[(…|\.\.\.)\]$/, '…');
  const words = decodeEntities(withoutTags(html.slice(0, 5 * MAX_LINE)));
  return isMadeUp(squeezed(title), squeezed(words)) ? '' : title;
}

function authorOf({ authors }: Item, channel: Channel): Author {
  const named = authors.filter(({ name }) => name).slice(0, MAX_AUTHORS);
  const [first = channel.author] = named;
  const names = (named.length > 0 ? named : [first]).map((one) => decodeEntities(one?.name.slice(0, MAX_LINE) ?? ''));
  return {
    account: '',
    name: [...new Set(names)].join(', ') || channel.title,
    handle: '',
    url: webAddress(first?.url, channel.home) || channel.home,
    faceUrl: webAddress(first?.faceUrl, channel.home) || channel.iconUrl,
  };
}

export function postOf(key: string, item: Item, channel: Channel): Post {
  const url = webAddress(item.address, channel.home);
  const html = htmlOf(item.body, item.title !== '');
  const title = item.title && titleOf(item.title.slice(0, MAX_LINE), html);
  const publishedAt = feedTime(item.published?.text) ?? feedTime(item.updated?.text) ?? 0;
  const updatedAt = feedTime(item.updated?.text) ?? 0;
  return {
    from: 'feed',
    key,
    url,
    author: authorOf(item, channel),
    title,
    html,
    base: item.base || url || channel.home,
    publishedAt,
    editedAt: updatedAt > publishedAt ? updatedAt : undefined,
    isPrivate: false,
    ...mediaOf(item, html, title !== ''),
    language: item.language || channel.language || undefined,
    warning: item.warning || undefined,
    isSensitive: item.isSensitive || undefined,
    link: (item.about !== item.address && item.about) || undefined,
    parent: item.answered ? { url: webAddress(item.answered, url || channel.home) } : undefined,
  };
}
