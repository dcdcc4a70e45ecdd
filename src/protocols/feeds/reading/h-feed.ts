import { isWebUrl } from '../../../base/http/urls.js';
import { oneLine } from '../../../base/text.js';
import { textAt } from '../../../core/notes/json-paths.js';
import { firstText, type Properties, urlOf, valuesOf } from '../../../core/notes/properties.js';
import { authorOf } from '../../webmention/authorship.js';
import { findAll, loadPage, type Microformat, type Microformats, microformatsOf } from '../../webmention/page.js';
import { contentHtml, titleOf, warningOf } from '../../webmention/read-entry.js';
import { newest } from './dates.js';
import type { Channel, Dated, Enclosure, Item, Person } from './item.js';

const MEDIA = { photo: 'image', video: 'video', audio: 'audio' };

function linkIn(properties: Properties, ...names: string[]): string {
  return names.flatMap((name) => valuesOf(properties, name).map(urlOf)).find(isWebUrl) ?? '';
}

function dateIn(properties: Properties, ...names: string[]): Dated | undefined {
  return names.map((name) => ({ name, text: firstText(properties, name) })).find(({ text }) => text);
}

function personOf(page: Microformats, entry?: Microformat, feed?: Microformat): Person {
  const { name, url, face = '' } = authorOf(page, entry, feed);
  return { name, url, faceUrl: face };
}

function enclosuresOf(properties: Properties): Enclosure[] {
  return Object.entries(MEDIA).flatMap(([name, kind]) =>
    valuesOf(properties, name).map((value) => ({ kind, url: urlOf(value), alt: textAt(value, 'alt') })),
  );
}

function itemOf({ properties }: Microformat, author: Person, url: string): Item {
  const html = contentHtml(properties);
  return {
    id: firstText(properties, 'uid'),
    address: linkIn(properties, 'url', 'uid'),
    about: linkIn(properties, 'bookmark-of', 'repost-of', 'like-of'),
    title: html ? titleOf(properties) : firstText(properties, 'name'),
    body: { text: html, format: 'html' },
    base: url,
    published: dateIn(properties, 'published', 'updated'),
    updated: dateIn(properties, 'updated'),
    authors: [author],
    enclosures: enclosuresOf(properties),
    coverUrl: linkIn(properties, 'featured'),
    answered: linkIn(properties, 'in-reply-to'),
    language: '',
    warning: warningOf(properties),
  };
}

/** The entries that a page lists, with or without an h-feed around them. */
export function pageChannel({ text, url, limit }: { text: string; url: string; limit: number }): Channel | undefined {
  const $ = loadPage({ text, url, format: 'html' });
  const page = microformatsOf($, url);
  // An entry within an entry is what it quotes, or a comment.
  const entries = [...findAll(page.items, 'h-entry')].filter(({ parent }) => !parent?.type.includes('h-entry'));
  const feed = [...findAll(page.items, 'h-feed')][0]?.item;
  // One entry alone is a post's own page.
  if (entries.length < (feed ? 1 : 2)) return undefined;
  return {
    title: (feed && firstText(feed.properties, 'name')) || oneLine($('title').first().text()),
    home: url,
    iconUrl: page.rels.icon?.[0] ?? '',
    author: personOf(page, undefined, feed),
    language: $('html').attr('lang') ?? '',
    items: newest(entries, limit, ({ item }) => dateIn(item.properties, 'published', 'updated')?.text).map(
      ({ item, parent }) => itemOf(item, personOf(page, item, parent), url),
    ),
  };
}

/** Strangers write these pages, so it is run through `runGuarded`. */
export const READ_PAGE = { module: import.meta.url, run: pageChannel };
