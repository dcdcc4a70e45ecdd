import type { CheerioAPI } from 'cheerio';
import { oneLine } from '../../base/text.js';
import { firstText, urlOf, valuesOf } from '../../core/notes/properties.js';
import { authorOf } from '../webmention/authorship.js';
import { findAll, isSameUrl, type Microformat, microformatsOf } from '../webmention/page.js';
import { bare, isHomePage, partsOf } from './titles.js';

export type Post = Record<'title' | 'author' | 'excerpt' | 'image', string>;

/** What the head of a page says. */
interface Head {
  url: string;
  /** Open Graph's. */
  sharedTitle: string;
  ownTitle: string;
}

const POSTS = ['h-entry', 'h-event', 'h-review', 'h-recipe'];
/** With their classic forms. Most pages have none, and are spared the parser. */
const ANY_POST = [...POSTS, 'hentry', 'vevent', 'hreview'].map((name) => `.${name}`).join();
const MARGINS = 'aside, nav, footer, [role=complementary], #sidebar, div.sidebar, .related-posts';
const CONTENT = '.e-content, .entry-content, .p-summary, .entry-summary';
/** A longer name is only implied, and holds the whole post. */
const MAX_TITLE_LENGTH = 200;

/** A note repeats its text as its title, whole or cut short. An article's text may begin with its title. */
function withoutRepeat(title: string, excerpt: string): Pick<Post, 'title' | 'excerpt'> {
  const start = oneLine(title).replace(/ ?(…|\.\.\.)$/, '');
  if (!start || !excerpt.startsWith(start)) return { title, excerpt };
  const rest = excerpt.slice(start.length);
  return start === oneLine(title) && rest.startsWith(' ') ? { title, excerpt: rest } : { title: '', excerpt };
}

function wordsIn({ properties }: Microformat): { name: string; content: string; summary: string } {
  const text = (name: string): string => oneLine(firstText(properties, name));
  const name = text('name');
  const content = text('content') || text('description') || (name.length > MAX_TITLE_LENGTH ? name : '');
  return { name, content, summary: text('summary') };
}

const addressesOf = ({ properties }: Microformat): string[] => valuesOf(properties, 'url').map(urlOf);

/** Whether a page's only post, which does not give the page's address, is still what the page is about. */
function agreesWith({ sharedTitle, ownTitle }: Head, item: Microformat): boolean {
  const { name, content, summary } = wordsIn(item);
  const { title } = withoutRepeat(name, content);
  const keyOf = (text: string): string => `|${partsOf(text).map(bare).join('|')}|`;
  const titles = [sharedTitle, ownTitle].filter(Boolean);
  if (titles.length === 0 || !(name || content || summary)) return true;
  if (title) return titles.some((each) => keyOf(each).includes(keyOf(title)));
  // A page is called by how its note begins, or has nothing better to offer.
  const opening = bare(content || summary).slice(0, 20);
  const quotes = (part: string): boolean =>
    (opening !== '' && part.includes(opening)) || (part.length > 4 && opening.startsWith(part));
  return titles.flatMap(partsOf).map(bare).some(quotes) || (!sharedTitle && addressesOf(item).length === 0);
}

/** The post that a page is about, by its microformats. A list of posts, such as a home page, has none. */
export function ownPost($: CheerioAPI, head: Head): Post | undefined {
  const { url, sharedTitle } = head;
  $(MARGINS).find(ANY_POST).remove();
  if ($(ANY_POST).length === 0) return undefined;
  // The parser would put a picture's description in the text, or for an empty one its address.
  $(CONTENT).find('img').attr('alt', ' ');
  $(CONTENT).find('figcaption, .wp-caption-text, .post-password-form').remove();
  const microformats = microformatsOf($, url);
  const posts = POSTS.flatMap((type) => [...findAll(microformats.items, type)]).filter(
    ({ parent }) => !parent || parent.type.includes('h-feed'),
  );
  const post =
    posts.find(({ item }) => addressesOf(item).some((address) => isSameUrl(address, url))) ??
    (posts.length === 1 && !isHomePage(url) ? posts.find(({ item }) => agreesWith(head, item)) : undefined);
  if (!post) return undefined;

  const { name, content, summary } = wordsIn(post.item);
  const { title, excerpt } = withoutRepeat(name || sharedTitle, content);
  const [picture] = ['featured', 'photo'].flatMap((property) => valuesOf(post.item.properties, property));
  // A summary may be a content warning, so it comes first, and then the photos are not taken.
  return {
    title,
    author: authorOf(microformats, post.item, post.parent).name,
    excerpt: summary || excerpt,
    image: summary ? '' : urlOf(picture),
  };
}
