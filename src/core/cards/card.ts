import { oneLine, shorten } from '../../base/text.js';

/** What another page says of itself, in plain text. */
export interface CardText {
  title: string;
  author: string;
  excerpt: string;
  isVideo: boolean;
}

export interface Card extends CardText {
  url: string;
  /** The name of our own small copy of its picture. */
  thumbnail: string | null;
}

export const MAX_CARD_URL_LENGTH = 2000;

export function thumbnailRoute(name: string): string {
  return `/media/cards/${name}`;
}

/** Strangers write these texts. Undefined where there is nothing to show. */
export function cleanCardText(given: CardText): CardText | undefined {
  // Controls that override the direction of text could make a title pass for another.
  const clean = (text: string, max: number): string =>
    shorten(oneLine(text.slice(0, 5000).replace(/[\u202a-\u202e\u2066-\u2069]/g, '')), max);
  const [title, excerpt] = [clean(given.title, 160), clean(given.excerpt, 240)];
  if (!title && !excerpt) return undefined;
  return { title, author: clean(given.author, 80), excerpt: excerpt === title ? '' : excerpt, isVideo: given.isVideo };
}
