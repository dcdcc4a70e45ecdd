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

type Said = Partial<Record<'title' | 'author' | 'excerpt' | 'image', string>>;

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

/** The post that a page is about. A list of posts, such as a home page, has none. */
function readPost($: CheerioAPI, url: string): Said | undefined {
  const microformats = microformatsOf($, url);
  const posts = ['h-entry', 'h-event', 'h-review', 'h-recipe']
    .flatMap((type) => [...findAll(microformats.items, type)])
    .filter(({ parent }) => !parent || parent.type.includes('h-feed'));
  const addresses = (post: (typeof posts)[number]): string[] => valuesOf(post.item.properties, 'url').map(urlOf);
  const isHome = new URL(url).pathname === '/' && !new URL(url).search;
  const post =
    posts.find((each) => addresses(each).some((address) => isSameUrl(address, url))) ??
    (posts.length === 1 && !isHome ? posts[0] : undefined);
  if (!post) return undefined;

  const { properties } = post.item;
  const [name = '', summary, content = ''] = ['name', 'summary', 'content'].map((property) =>
    oneLine(firstText(properties, property)),
  );
  // A note repeats its content as its name, whole or cut short, and a name that is only implied holds the whole post.
  const isTitled = name.length <= 200 && !content.startsWith(name.replace(/ ?(…|\.\.\.)$/, ''));
  return {
    title: isTitled ? name : '',
    author: authorOf(microformats, post.item, post.parent).name,
    // A summary may be a content warning, so it comes first, and then the photos are not taken.
    excerpt: summary || content || (isTitled ? '' : name),
    image: summary ? '' : urlOf([...valuesOf(properties, 'featured'), ...valuesOf(properties, 'photo')][0]),
  };
}

/** What a page says of itself: in microformats, else in Open Graph, else in its title and description. */
export function readPage({ url, html }: { url: string; html: string }): PageReading | undefined {
  const $ = loadPage({ url, text: html, format: 'html' });
  // What its author folded away stays out of the card.
  $('details:not([open]) > :not(summary), script, style').remove();
  const meta = metaOf($);
  const byline = [meta('author'), meta('article:author'), $('[itemprop=author] [itemprop=name]').attr('content')];
  const page = {
    title: meta('og:title', 'twitter:title') || $('title:not(svg title)').first().text(),
    author: byline.find((name) => name && !isWebUrl(name)) ?? '',
    excerpt: meta('og:description', 'twitter:description', 'description'),
    image: meta('og:image', 'og:image:url', 'og:image:secure_url', 'twitter:image', 'twitter:image:src'),
  };
  const post = readPost($, url);
  const folded = $('.h-entry details.warning > summary').first().text();
  const text = cleanCardText({
    title: post?.title || (post?.excerpt ? '' : page.title),
    author: post?.author || page.author,
    excerpt: (post && folded) || post?.excerpt || page.excerpt,
    isVideo: meta('og:type').startsWith('video') ? meta('og:video', 'og:video:url', 'twitter:player') !== '' : false,
  });
  const image = page.image || post?.image;
  return text && { text, image: image && URL.canParse(image, url) ? new URL(image, url).href : undefined };
}

/** Strangers write these pages, so the reader is run through `runGuarded`. */
export const READ_PAGE = { module: import.meta.url, run: readPage };
