// Written out here, because the feed libraries build a whole document at once, and that took half of a feed's time.
import { escapeHtml, printable } from '../../base/text.js';
import type { Channel, Entry, Serializer } from './entry.js';

const DECLARATION = '<?xml version="1.0" encoding="utf-8"?>\n';

const text = (name: string, value: string): string => `<${name}>${escapeHtml(value)}</${name}>\n`;

function empty(name: string, attributes: Record<string, string | number>): string {
  const pairs = Object.entries(attributes).map(([key, value]) => ` ${key}="${escapeHtml(String(value))}"`);
  return `<${name}${pairs.join('')}/>\n`;
}

/** It always holds HTML, in which the entity means the same as the character that would end it. */
const cdata = (html: string): string => `<![CDATA[${printable(html).replaceAll(']]>', ']]&gt;')}]]>`;

function rssItem({ title, url, id, published, html, tags, enclosures: [enclosure] }: Entry): string {
  return [
    '<item>\n',
    title ? text('title', title) : '',
    text('link', url),
    `<guid isPermaLink="false">${escapeHtml(id)}</guid>\n`,
    text('pubDate', published.toUTCString()),
    `<description>${cdata(html || '<p></p>')}</description>\n`,
    ...tags.map((tag) => text('category', tag)),
    enclosure ? empty('enclosure', enclosure) : '',
    '</item>\n',
  ].join('');
}

export function rssSerializer({ title, home, description, updated, language, author, self, hub }: Channel): Serializer {
  const head = [
    `${DECLARATION}<rss version="2.0" xmlns:atom="http://www.w3.org/2005/Atom">\n<channel>\n`,
    text('title', title),
    text('link', home),
    text('description', description),
    text('lastBuildDate', updated.toUTCString()),
    text('docs', 'https://validator.w3.org/feed/docs/rss2.html'),
    text('generator', 'StarPunk'),
    text('language', language),
    author.avatar ? `<image>\n${text('title', title)}${text('url', author.avatar)}${text('link', home)}</image>\n` : '',
    empty('atom:link', { href: self, rel: 'self', type: 'application/rss+xml' }),
    hub ? empty('atom:link', { href: hub, rel: 'hub' }) : '',
  ].join('');
  return { head, separator: '', tail: '</channel>\n</rss>\n', entries: (batch) => batch.map(rssItem).join('') };
}

/** An Atom id has to be an absolute IRI, and an imported note's guid can be any word. */
function atomId(guid: string): string {
  return URL.canParse(guid) ? guid : `urn:starpunk:${encodeURIComponent(guid)}`;
}

function atomEntry({ title = '', id, url, updated, published, html, tags, enclosures: [file] }: Entry): string {
  return [
    '<entry>\n',
    text('title', title),
    text('id', atomId(id)),
    empty('link', { href: url }),
    file ? empty('link', { rel: 'enclosure', href: file.url, type: file.type, length: file.length }) : '',
    text('updated', updated.toISOString()),
    html && `<content type="html">${cdata(html)}</content>\n`,
    ...tags.map((term) => empty('category', { term })),
    text('published', published.toISOString()),
    '</entry>\n',
  ].join('');
}

export function atomSerializer({ title, home, description, updated, author, self, hub }: Channel): Serializer {
  const head = [
    `${DECLARATION}<feed xmlns="http://www.w3.org/2005/Atom">\n`,
    text('id', self),
    text('title', title),
    text('updated', updated.toISOString()),
    text('generator', 'StarPunk'),
    `<author>\n${text('name', author.name)}${text('uri', author.url)}</author>\n`,
    empty('link', { rel: 'alternate', href: home }),
    empty('link', { rel: 'self', href: self }),
    hub ? empty('link', { rel: 'hub', href: hub }) : '',
    text('subtitle', description),
    author.avatar ? text('logo', author.avatar) : '',
  ].join('');
  return { head, separator: '', tail: '</feed>\n', entries: (batch) => batch.map(atomEntry).join('') };
}
