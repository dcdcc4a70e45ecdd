import { type CheerioAPI, load } from 'cheerio';
import { type CardText, cleanCardText } from '../../core/cards/card.js';
import { loadPage } from '../webmention/page.js';
import { isGarbled } from './garbled.js';
import { metaOf, tidy } from './meta.js';
import { ownPost, type Post } from './own-post.js';
import { refreshTarget } from './refresh.js';
import { isHollow, namesOnlyHost } from './titles.js';
import { isWallText } from './wall-words.js';
import { isDiverted, isWall } from './walls.js';

export interface FetchedHtml {
  url: string;
  html: string;
  /** Every address that led here, and `url`. */
  chain?: string[];
}

export interface PageReading {
  text?: CardText;
  /** The address of its picture. */
  image?: string;
  /** It stands in for the page that was asked for, and this is what it calls itself. */
  wall?: string[];
  /** Where it sends its reader on to. */
  next?: string;
  /** Where to ask instead, if it has no text. */
  oembed?: string;
}

type Meta = ReturnType<typeof metaOf>;

const DESCRIPTIONS = ['og:description', 'twitter:description', 'description'];
const ADDRESS = /\.\w+\//;
const ARTICLE_TYPE = /^(article|video|music|book)/;
const ARTICLE_DATA = /"@type"\s*:\s*"(\w*Article|BlogPosting)"/;

/** Of each part, the first that is sound. A page whose titles are all unsound is not believed in the rest. */
function textOf($: CheerioAPI, meta: Meta, url: string, titles: string[], post?: Post): CardText | undefined {
  const first = (texts: (string | undefined)[], isUnfit: (text: string) => boolean): string =>
    texts.find((text) => text && !isGarbled(text) && !isUnfit(text)) ?? '';
  const descriptions = meta(...DESCRIPTIONS).map(tidy);
  const bylines = [...meta('author', 'article:author'), $('[itemprop=author] [itemprop=name]').attr('content') ?? ''];
  const title = first(titles, (text) => isHollow(text) || (!post && namesOnlyHost(text, url)));
  if (!title && titles.length > 0) return undefined;
  return cleanCardText({
    title,
    excerpt: first([post?.excerpt.slice(0, 300), ...descriptions], (text) => isWallText(text) || text.includes('{{')),
    author: first([post?.author, ...bylines.map(tidy)], (text) => ADDRESS.test(text) || isHollow(text)),
    isVideo: /^video/.test(meta('og:type').join()) && meta('og:video', 'og:video:url', 'twitter:player').length > 0,
  });
}

/** A script was to write this page, or to test its reader first. */
function isShell($: CheerioAPI): boolean {
  const body = $('body').clone();
  const isScripted = $('script').length > 0 && body.children().length > 0;
  body.find('script, noscript, style').remove();
  return isScripted && body.text().trim() === '' && body.find('img, video').length === 0;
}

/** What a page says of itself: in microformats, else in Open Graph, else in its title and description. */
export function readPage({ url, html, chain = [url] }: FetchedHtml): PageReading {
  const $ = loadPage({ url, text: html, format: 'html' });
  const meta = metaOf($);
  const next = refreshTarget(meta('refresh')[0], url);
  if (next) return { next };
  const instead = {
    oembed: $('link[type="application/json+oembed"]').attr('href'),
    // Link shorteners redirect in this way, but so do whole pages that only want to ask for JavaScript.
    next: refreshTarget(metaOf(load($('noscript').text()))('refresh')[0], url),
  };
  const shared = meta('og:title', 'twitter:title').map(tidy);
  const [isShared, isDescribed] = [shared.length > 0, meta(...DESCRIPTIONS).length > 0];
  const isBlank = !isShared && !isDescribed && isShell($);
  const isCalledArticle = ARTICLE_TYPE.test(meta('og:type').join()) || ARTICLE_DATA.test($('script').text());
  $('script, noscript, style').remove();
  // What its author folded away stays out of the card.
  $('details:not([open])').contents().not('summary').remove();

  const ownTitle = tidy($('title:not(svg title)').first().text());
  const post = ownPost($, { url, sharedTitle: shared[0] ?? '', ownTitle });
  const isNote = post?.excerpt && !post.title;
  const titles = isNote ? [] : [post?.title ?? '', ...shared, ownTitle].filter(Boolean);
  if (isDiverted(chain)) return { wall: titles };
  const isArticle = isCalledArticle || post !== undefined;
  if (isBlank || isWall($, { url, titles, isArticle, isShared, isDescribed })) return { wall: titles, ...instead };

  const text = textOf($, meta, url, titles, post);
  const image = meta('og:image', 'og:image:url', 'twitter:image', 'twitter:image:src')[0] || post?.image;
  return text ? { text, image: image && URL.canParse(image, url) ? new URL(image, url).href : undefined } : instead;
}

/** Strangers write these pages, so the reader is run through `runGuarded`. */
export const READ_PAGE = { module: import.meta.url, run: readPage };
