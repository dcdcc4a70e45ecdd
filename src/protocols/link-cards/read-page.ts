import type { CheerioAPI } from 'cheerio';
import { isWebUrl } from '../../base/http/urls.js';
import { oneLine } from '../../base/text.js';
import { type CardText, cleanCardText } from '../../core/cards/card.js';
import { firstText, urlOf, valuesOf } from '../../core/notes/properties.js';
import { authorOf } from '../webmention/authorship.js';
import { findAll, isSameUrl, loadPage, microformatsOf } from '../webmention/page.js';

export interface PageReading {
  text: CardText;
  /** The address of its picture. */
  image?: string;
}

type Said = Record<'title' | 'author' | 'excerpt' | 'image', string>;

const POSTS = ['h-entry', 'h-event', 'h-review', 'h-recipe'];
/** With their classic forms. Most pages have none, and are spared the parser. */
const ANY_POST = [...POSTS, 'hentry', 'vevent', 'hreview'].map((name) => `.${name}`).join();
/** A longer name is only implied, and holds the whole post. */
const MAX_TITLE_LENGTH = 200;

function metaOf($: CheerioAPI): (...names: string[]) => string {
  const found = new Map<string, string>();
  for (const { attribs } of $('meta[content]').toArray()) {
    for (const name of [attribs.property, attribs.name]) {
      const key = name?.trim().toLowerCase();
      if (key && !found.get(key)) found.set(key, attribs.content?.trim() ?? '');
    }
  }
  return (...names) => names.map((name) => found.get(name)).find(Boolean) ?? '';
}

/** A note repeats its text as its title, whole or cut short. An article's text may begin with its title. */
function withoutRepeat(title: string, excerpt: string): Pick<Said, 'title' | 'excerpt'> {
  const start = oneLine(title).replace(/ ?(…|\.\.\.)$/, '');
  if (!start || !excerpt.startsWith(start)) return { title, excerpt };
  const rest = excerpt.slice(start.length);
  return start === oneLine(title) && rest.startsWith(' ') ? { title, excerpt: rest } : { title: '', excerpt };
}

/** The post that a page is about. A list of posts, such as a home page, has none. `sharedTitle` is Open Graph's. */
function readPost($: CheerioAPI, url: string, sharedTitle: string): Said | undefined {
  if ($(ANY_POST).length === 0) return undefined;
  const microformats = microformatsOf($, url);
  const posts = POSTS.flatMap((type) => [...findAll(microformats.items, type)]).filter(
    ({ parent }) => !parent || parent.type.includes('h-feed'),
  );
  const isHome = new URL(url).pathname === '/' && !new URL(url).search;
  const post =
    posts.find(({ item }) => valuesOf(item.properties, 'url').some((value) => isSameUrl(urlOf(value), url))) ??
    (posts.length === 1 && !isHome ? posts[0] : undefined);
  if (!post) return undefined;

  const { properties } = post.item;
  const text = (name: string): string => oneLine(firstText(properties, name));
  const name = text('name');
  const content = text('content') || text('description') || (name.length > MAX_TITLE_LENGTH ? name : '');
  const { title, excerpt } = withoutRepeat(name || sharedTitle, content);
  const [picture] = [...valuesOf(properties, 'featured'), ...valuesOf(properties, 'photo')];
  // A summary may be a content warning, so it comes first, and then the photos are not taken.
  return {
    title,
    author: authorOf(microformats, post.item, post.parent).name,
    excerpt: text('summary') || excerpt,
    image: text('summary') ? '' : urlOf(picture),
  };
}

/** What a page says of itself: in microformats, else in Open Graph, else in its title and description. */
export function readPage({ url, html }: { url: string; html: string }): PageReading | undefined {
  const $ = loadPage({ url, text: html, format: 'html' });
  $('script, style').remove();
  // What its author folded away stays out of the card.
  $('details:not([open])').contents().not('summary').remove();
  const meta = metaOf($);
  const bylines = [meta('author'), meta('article:author'), $('[itemprop=author] [itemprop=name]').attr('content')];
  const sharedTitle = meta('og:title', 'twitter:title');
  const post = readPost($, url, sharedTitle);
  const text = cleanCardText({
    title: post?.title || (post?.excerpt ? '' : sharedTitle || $('title:not(svg title)').first().text()),
    excerpt: post?.excerpt || meta('og:description', 'twitter:description', 'description'),
    author: post?.author || (bylines.find((name) => name && !isWebUrl(name)) ?? ''),
    isVideo: meta('og:type').startsWith('video') && meta('og:video', 'og:video:url', 'twitter:player') !== '',
  });
  const image = meta('og:image', 'og:image:url', 'twitter:image', 'twitter:image:src') || post?.image;
  return text && { text, image: image && URL.canParse(image, url) ? new URL(image, url).href : undefined };
}

/** Strangers write these pages, so the reader is run through `runGuarded`. */
export const READ_PAGE = { module: import.meta.url, run: readPage };
