import type { Db } from '../../base/db/db.js';
import { unescapeHtml } from '../../base/text.js';
import { MAX_CARD_URL_LENGTH } from '../cards/card.js';
import { withoutCards } from '../cards/markup.js';
import { placeCards } from '../cards/store.js';
import type { Note } from './note.js';

/** Where in a note's HTML the card for an address goes. */
export interface CardPlace {
  url: string;
  at: number;
  /** The address is spelled out as a paragraph by itself, so the card can stand for it. */
  isAlone: boolean;
}

export const MAX_CARDS = 10;

const CITED = /^<a class="u-(in-reply-to|[a-z]+-of|ate|drank)" /;
/** Inside these, a link is part of something else. */
const HOLDERS = 'blockquote|li|table|dl|h[1-6]|summary|figcaption|pre|video|audio';
const TOKEN = new RegExp(
  `<(?<closes>/?)(?:(?<holder>${HOLDERS})|p)\\b[^>]*>|<a (?:[^>]* )?href="(?<href>https?://[^"]+)"[^>]*>(?<label>[^<]+)</a>`,
  'g',
);
const BREAK = `</?(?:p|br|div|figure|hr|ul|ol|details|${HOLDERS})\\b[^<>]*>`;
const LINE_START = new RegExp(`(?<=${BREAK}\\s*)`, 'y');
const LINE_END = new RegExp(`\\s*${BREAK}`, 'y');

/** A link with a class is one of ours, such as the one below a player. */
function isOwnLine(html: string, at: number, link: string): boolean {
  LINE_START.lastIndex = at;
  LINE_END.lastIndex = at + link.length;
  return !link.startsWith('<a class=') && LINE_START.test(html) && LINE_END.test(html);
}

/** What a note responds to, and its links that are alone on a line. `html` is its stored HTML without cards. */
export function cardPlaces(html: string): CardPlace[] {
  const places: CardPlace[] = [];
  let depth = 0;
  let paragraph: { from: number; until: number } | undefined;
  for (const { 0: token, index, groups: { closes, holder, href, label = '' } = {} } of html.matchAll(TOKEN)) {
    const end = index + token.length;
    if (holder) depth += closes ? -1 : 1;
    else if (!href) paragraph = closes ? undefined : { from: end, until: html.indexOf('</p>', end) };
    if (!href || depth > 0) continue;

    if (!CITED.test(token) && !isOwnLine(html, index, token)) continue;
    const url = unescapeHtml(href);
    if (url.length > MAX_CARD_URL_LENGTH || !URL.canParse(url) || places.some((place) => place.url === url)) continue;
    const isAlone =
      paragraph !== undefined &&
      /^(https?:\/\/|www\.)\S+$/i.test(label) &&
      html.slice(paragraph.from, paragraph.until).trim() === token;
    const at = paragraph ? paragraph.until + '</p>'.length : end;
    if (places.push({ url, at, isAlone }) === MAX_CARDS) break;
  }
  return places;
}

export function cardAddresses({ html }: Pick<Note, 'html'>): string[] {
  return html.includes('href="http') ? cardPlaces(withoutCards(html)).map(({ url }) => url) : [];
}

/** Keeps track of which notes to derive again when a card changes. */
export function indexCards(db: Db, before: Note | undefined, after: Note): void {
  const urls = cardAddresses(after);
  if (before || urls.length > 0) placeCards(db, after.id, urls);
}
