import type { Addresses } from './addresses.js';

export interface Person {
  name: string;
  url: string;
  faceUrl: string;
}

export interface Body {
  text: string;
  /** `loose` is HTML that may leave its paragraphs to line ends, or have no tag at all. */
  format: 'plain' | 'html' | 'loose';
}

export interface Enclosure {
  url: string;
  /** The first half of its media type. */
  kind: string;
  alt: string;
  posterUrl?: string;
  width?: number;
  height?: number;
  seconds?: number;
  /** It is another size or format of the one before. */
  isAlternative?: boolean;
}

/** A date as it was written, and the name of the field that held it. */
export interface Dated {
  name: string;
  text: string;
}

/** An item as its feed gives it, whatever the format. Text that is not given is empty. */
export interface Item extends Pick<Addresses, 'address' | 'about'> {
  id: string;
  title: string;
  body: Body;
  /** What the relative addresses in its body start from, if the feed says. */
  base: string;
  published?: Dated;
  updated?: Dated;
  authors: Person[];
  enclosures: Enclosure[];
  coverUrl: string;
  /** The address of what it answers. */
  answered: string;
  language: string;
  warning?: string;
  isSensitive?: boolean;
}

/** A feed as it describes itself, whatever the format. */
export interface Channel {
  title: string;
  home: string;
  iconUrl: string;
  author?: Person;
  language: string;
  /** How long it asks to be left alone. */
  ttlMinutes?: number;
  items: Item[];
}

/** A micro-blog's feed makes up titles from the text. */
export function isMadeUp(title: string, words: string): boolean {
  const opening = title.replace(/(…|\.\.\.)$/, '');
  return title === words || (opening !== title && words.startsWith(opening.trimEnd()));
}
