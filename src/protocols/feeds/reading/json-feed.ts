import { isWebUrl } from '../../../base/http/urls.js';
import { at, listAt, textAt } from '../../../core/notes/json-paths.js';
import type { Value } from '../../../core/notes/properties.js';
import { newest } from './dates.js';
import type { Channel, Dated, Item, Person } from './item.js';

function authorsOf(holder: Value): Person[] {
  return [...listAt(holder, 'authors'), ...listAt(holder, 'author')].map((author) => ({
    name: textAt(author, 'name'),
    url: textAt(author, 'url'),
    faceUrl: textAt(author, 'avatar'),
  }));
}

function dateIn(item: Value, ...names: string[]): Dated | undefined {
  return names.map((name) => ({ name, text: textAt(item, name) })).find(({ text }) => text);
}

const publishedIn = (item: Value): Dated | undefined => dateIn(item, 'date_published', 'date_modified');

export function jsonItem(item: Value): Item {
  const [id, html] = [textAt(item, 'id'), textAt(item, 'content_html')];
  return {
    id,
    address: textAt(item, 'url') || (isWebUrl(id) ? id : ''),
    about: textAt(item, 'external_url'),
    title: textAt(item, 'title'),
    body: { text: html || textAt(item, 'content_text') || textAt(item, 'summary'), format: html ? 'html' : 'plain' },
    base: '',
    published: publishedIn(item),
    updated: dateIn(item, 'date_modified'),
    authors: authorsOf(item),
    enclosures: listAt(item, 'attachments').map((attachment) => ({
      url: textAt(attachment, 'url'),
      kind: /^([^/]*)\//.exec(textAt(attachment, 'mime_type'))?.[1] ?? '',
      alt: textAt(attachment, 'title'),
      seconds: Number(textAt(attachment, 'duration_in_seconds')) || undefined,
    })),
    coverUrl: textAt(item, 'image') || textAt(item, 'banner_image'),
    answered: '',
    language: textAt(item, 'language'),
  };
}

function parse(text: string): Value | undefined {
  try {
    // Templates leave raw line ends in strings.
    return JSON.parse(text.replace(/[\t\r\n]/g, ' '));
  } catch {
    return undefined;
  }
}

export function jsonChannel(text: string, limit: number): Channel | undefined {
  const feed = parse(text);
  const items = at(feed, 'items');
  if (!feed || !Array.isArray(items) || !(textAt(feed, 'version') || textAt(feed, 'title'))) return undefined;
  return {
    title: textAt(feed, 'title'),
    home: textAt(feed, 'home_page_url'),
    iconUrl: textAt(feed, 'icon') || textAt(feed, 'favicon'),
    author: authorsOf(feed)[0],
    language: textAt(feed, 'language'),
    items: newest(items, limit, (item) => publishedIn(item)?.text).map(jsonItem),
  };
}
