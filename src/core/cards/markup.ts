import { escapeHtml, shortUrl, unescapeHtml } from '../../base/text.js';
import { type Card, thumbnailRoute } from './card.js';

const CARD = /<blockquote class="link-card[^>]*>.*?<\/blockquote>/g;
const TITLE_OR_FOLD = /<blockquote class="link-card.*?<a [^>]*>([^<]*)|<\/?details/g;

/**
 * A card has one link, to the address that the note gives anyway, and no microformats. `root` is the site's address,
 * or the mark for it. `isAlone`: the paragraph before it holds only that address, so a page can hide it.
 */
export function cardHtml(card: Card, root: string, isAlone = false): string {
  const { url, title, author, excerpt, thumbnail } = card;
  const host = new URL(url).host.replace(/^www\./, '');
  const classes = `link-card${isAlone ? ' alone' : ''}${card.isVideo && thumbnail ? ' video' : ''}`;
  const source = thumbnail && root + thumbnailRoute(thumbnail);
  const byline = [title && author, host].filter(Boolean).map((part) => `<bdi>${escapeHtml(part)}</bdi>`);
  return [
    `<blockquote class="${classes}">`,
    source ? `<img src="${source}" alt="" width="240" loading="lazy">` : '',
    `<div><p dir="auto"><a href="${escapeHtml(url)}">${escapeHtml(title || author || shortUrl(url))}</a></p>`,
    excerpt && `<p dir="auto">${escapeHtml(excerpt)}</p>`,
    `<small>${byline.join(' · ')}</small></div></blockquote>`,
  ].join('');
}

/** The titles of the cards in a note's HTML, but for those that a warning or its author folds away. */
export function cardTitles(html: string): string[] {
  if (!html.includes('<blockquote class="link-card')) return [];
  let depth = 0;
  return [...html.matchAll(TITLE_OR_FOLD)].flatMap(([token, title]) => {
    if (title === undefined) depth += token === '<details' ? 1 : -1;
    return title && depth === 0 ? unescapeHtml(title) : [];
  });
}

/** A note's HTML exactly as it is without its cards: only what its author wrote. */
export function withoutCards(html: string): string {
  return html.replace(CARD, '');
}
