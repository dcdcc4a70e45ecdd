import { type CheerioAPI, load } from 'cheerio';
import { mf2 } from 'microformats-parser';
import { isObject, type Properties, type Value } from '../../core/notes/properties.js';

export interface FetchedPage {
  url: string;
  text: string;
  format: 'html' | 'json' | 'text';
}

export interface Microformat {
  type: string[];
  properties: Properties;
  id?: string;
  children?: Microformat[];
}

export interface Microformats {
  items: Microformat[];
  rels: Record<string, string[] | undefined>;
  'rel-urls': Record<string, { text?: string } | undefined>;
}

/** Parses a page and makes its addresses absolute. It also mends what the microformats parser would trip over. */
export function loadPage({ url, text }: FetchedPage): CheerioAPI {
  const $ = load(text);
  const written = $('base[href]').attr('href');
  const base = written && URL.canParse(written, url) ? new URL(written, url).href : url;
  // A card is what some other page says, and a footnote's mark would fuse with the word before it.
  $('base, template, blockquote.link-card, sup.footnote-ref, a.footnote-back').remove();
  for (const { attribs } of $('[href], [src], [data], [class]').toArray()) {
    for (const name of ['href', 'src', 'data']) {
      const value = attribs[name];
      if (value === undefined) continue;
      if (URL.canParse(value, base)) attribs[name] = new URL(value, base).href;
      else delete attribs[name];
    }
    if (attribs.class) attribs.class = attribs.class.replace(/\s+/g, ' ');
  }
  return $;
}

/** A page whose markup defeats the parser has none. */
export function microformatsOf($: CheerioAPI, url: string): Microformats {
  try {
    return mf2($.html(), { baseUrl: url }) as Microformats;
  } catch {
    return { items: [], rels: {}, 'rel-urls': {} };
  }
}

export function isMicroformat(value: Value | undefined): value is Value & Microformat {
  return isObject(value) && Array.isArray(value.type) && isObject(value.properties);
}

/** Every microformat of a type in document order, with the one that holds it. Those in properties count too. */
export function* findAll(
  items: Microformat[],
  type: string,
  parent?: Microformat,
): Generator<{ item: Microformat; parent?: Microformat }> {
  for (const item of items) {
    if (item.type.includes(type)) yield { item, parent };
    const nested = Object.values(item.properties).flat().filter(isMicroformat);
    yield* findAll([...nested, ...(item.children ?? [])], type, item);
  }
}

/** One spelling for each percent-escape: `%e6` is `%E6`, and `%7E` is `~`. */
export function respell(text: string): string {
  return text.replace(/%[\da-f]{2}/gi, (code) => {
    const character = String.fromCharCode(Number.parseInt(code.slice(1), 16));
    return /[\w.~-]/.test(character) ? character : code.toUpperCase();
  });
}

export function isSameUrl(one: string, other: string): boolean {
  return URL.canParse(one) && URL.canParse(other) && respell(new URL(one).href) === respell(new URL(other).href);
}
