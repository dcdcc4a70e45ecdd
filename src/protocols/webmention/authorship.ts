import { isWebUrl } from '../../base/http/urls.js';
import { firstText, textOf, urlOf, valuesOf } from '../../core/notes/properties.js';
import { findAll, isMicroformat, isSameUrl, type Microformat, type Microformats } from './page.js';

export interface Author {
  name: string;
  url: string;
  face?: string;
  /** Set when the entry gives only an address: that page may know the name. */
  page?: string;
}

function hasUrl({ properties }: Microformat, property: string, url: string): boolean {
  return valuesOf(properties, property).some((value) => isSameUrl(urlOf(value), url));
}

function cardsOf({ items }: Microformats): Microformat[] {
  return [...findAll(items, 'h-card')].map(({ item }) => item);
}

function nameOn(card: Microformat | undefined): string {
  return card ? firstText(card.properties, 'name') || firstText(card.properties, 'nickname') : '';
}

function faceOn(card: Microformat | undefined): string {
  return card ? urlOf(valuesOf(card.properties, 'photo')[0]) : '';
}

/** The authorship algorithm, as far as the entry's own page goes. */
export function authorOf(page: Microformats, entry?: Microformat, feed?: Microformat): Author {
  const [given] = [entry, feed].flatMap((item) => (item ? valuesOf(item.properties, 'author') : []));
  if (isMicroformat(given)) {
    const [name, url] = [nameOn(given), firstText(given.properties, 'url')];
    // A card that is only a photo and a link is common, and leaves the name to the author's page.
    return { ...(name || !url ? { name, url } : byAddress(page, url)), face: faceOn(given) };
  }
  const text = textOf(given).trim();
  if (text && !isWebUrl(text)) return { name: text, url: '' };
  const url = text || page.rels.author?.[0];
  return url ? byAddress(page, url) : { name: '', url: '' };
}

function byAddress(page: Microformats, url: string): Author {
  const card = cardsOf(page).find((each) => nameOn(each) && hasUrl(each, 'url', url));
  // A byline is often no more than <a rel="author">.
  const byline = page.rels.author?.includes(url) ? page['rel-urls'][url]?.text : undefined;
  return { name: nameOn(card) || (byline ?? ''), url, face: faceOn(card), page: url };
}

/** The name on the h-card that stands for the owner of a page. */
export function ownerName(page: Microformats, url: string): string {
  const cards = cardsOf(page);
  return nameOn(
    cards.find((card) => hasUrl(card, 'url', url) && hasUrl(card, 'uid', url)) ??
      cards.find((card) => page.rels.me?.some((me) => hasUrl(card, 'url', me))) ??
      cards.find((card) => hasUrl(card, 'url', url)),
  );
}
