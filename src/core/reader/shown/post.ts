import { randomUUID } from 'node:crypto';
import type { Context } from '../../../base/context.js';
import { percentDecode } from '../../../base/http/urls.js';
import { escapeHtml } from '../../../base/text.js';
import { pictureAddress } from '../pictures/address.js';
import type { Cited, Post } from '../post.js';
import { pictureIn, readTag, type Tag, writeTag } from './tags.js';

/** In one text. Each is a hundred times as long as its code. */
export const MAX_EMOJI = 200;
const CODE_OR_TAG = /<(pre|code|math)\b.*?<\/\1>|<[^>]*>/;

/** Empty for an address in our own admin, where the owner would take it for one of the page's own links. */
function foreign({ urls }: Context, address: string): string {
  const url = URL.parse(address);
  if (url?.hostname.replace(/\.$/, '') !== new URL(urls.home).hostname) return address;
  return /^\/+(admin|auth)(\/|$)/.test(urls.routeOfPath(percentDecode(url.pathname))) ? '' : address;
}

function addEmoji(context: Context, html: string, emoji: Post['emoji'] = {}): string {
  const codes = Object.keys(emoji).map((code) => code.replace(/\W/g, '\\$&'));
  if (codes.length === 0) return html;
  let count = 0;
  return html.replace(
    new RegExp(`${CODE_OR_TAG.source}|:(${codes.join('|')}):`, 'gs'),
    (whole, _tag, code?: string) => {
      if (!code || ++count > MAX_EMOJI) return whole;
      const src = pictureAddress(context, emoji[code], 'face');
      return writeTag('img', { class: 'post-emoji', src, alt: whole, title: whole, loading: 'lazy' });
    },
  );
}

/** A name, a warning or a poll's option as HTML, with the pictures of its post's `:codes:`. */
export function withEmoji(context: Context, text: string, emoji: Post['emoji']): string {
  return addEmoji(context, escapeHtml(text), emoji);
}

function shownImage(context: Context, tag: Tag, isInLink: boolean): string {
  const { url, size } = pictureIn(tag);
  const src = pictureAddress(context, url, size);
  // It names the link, and stands in for a picture that cannot be had.
  const alt = tag.attribs.alt || (size === 'face' ? '' : 'Picture');
  const image = writeTag('img', { ...tag.attribs, src, alt, loading: 'lazy', decoding: 'async' });
  if (isInLink || size === 'face') return image;
  return `${writeTag('a', { href: pictureAddress(context, url, 'large'), target: '_blank' })}${image}</a>`;
}

function shownLink(context: Context, { attribs: { href = '', ...rest } }: Tag, scope: string): string {
  if (href.startsWith('#')) return writeTag('a', { ...rest, href: `#${scope}${href.slice(1)}` });
  return writeTag('a', foreign(context, href) ? { ...rest, href, target: '_blank', rel: 'noreferrer' } : rest);
}

function shownHtml(context: Context, { html, emoji }: Post): string {
  // One page can show a post twice.
  const scope = `post-${randomUUID().slice(0, 8)}-`;
  let isInLink = false;
  const shown = html.replace(/<\/a>|<\w+ [^>]*>/g, (text) => {
    const tag = readTag(text);
    const { name, attribs } = tag;
    if (attribs.id) attribs.id = scope + attribs.id;
    if (attribs.poster) attribs.poster = pictureAddress(context, attribs.poster, 'post');
    if (name === 'a' || name === '/a') isInLink = name === 'a';
    if (name === 'a') return shownLink(context, tag, scope);
    if (name === 'img') return shownImage(context, tag, isInLink);
    // A long formula scrolls sideways, which has to work by keyboard.
    if (attribs.display === 'block') return writeTag(name, { ...attribs, tabindex: '0' });
    if (attribs.src && !foreign(context, attribs.src)) return writeTag(name, {});
    return attribs.id || attribs.poster ? writeTag(name, attribs) : text;
  });
  return addEmoji(context, shown, emoji);
}

/**
 * A cleaned post for a page of the admin: its HTML loads nothing from another host, and nothing in it leads into the
 * admin. The addresses of its other pictures have yet to go through `pictureAddress`.
 */
export function shownPost(context: Context, post: Post): Post {
  const cited = (given?: Cited): Cited | undefined =>
    given && { url: foreign(context, given.url), post: given.post && shownPost(context, given.post) };
  return {
    ...post,
    url: foreign(context, post.url),
    author: { ...post.author, url: foreign(context, post.author.url) },
    html: shownHtml(context, post),
    attachments: post.attachments.filter(({ url }) => foreign(context, url)),
    link: foreign(context, post.link ?? '') || undefined,
    parent: cited(post.parent),
    quote: cited(post.quote),
  };
}
