import { type CheerioAPI, load } from 'cheerio';
import { oneLine } from '../../base/text.js';

/** Markup that a site has put in a tag by mistake. A text that only speaks of `<b>` stays as it is. */
const MARKUP = /^\s*(<p>\S|<(p|div|span)[ >].*<\/)|<br ?\/?>.*<br|<(a href|img src)=/is;
const MAX_LENGTH = 2000;

/** Many sites escape these texts twice, or cut them in the middle of a character. */
export function tidy(written: string): string {
  const text = written.slice(0, MAX_LENGTH);
  const plain = MARKUP.test(text)
    ? load(text.replace(/<(br|\/p|\/div)\b/gi, ' $&')).text()
    : text.replace(/&#?\w+;/g, (entity) => load(entity, null, false).text());
  return oneLine(plain).replace(/(?<!\uFFFD)\uFFFD ?(…|\.{3})?$/, '…');
}

/** Gives what the page's `<meta>` tags of these names say, in the order of the names. */
export function metaOf($: CheerioAPI): (...names: string[]) => string[] {
  const found = new Map<string, string>();
  for (const { attribs } of $('meta[content]').toArray()) {
    for (const name of [attribs.property, attribs.name, attribs['http-equiv']]) {
      const key = name?.trim().toLowerCase();
      if (key && !found.get(key)) found.set(key, attribs.content?.trim() ?? '');
    }
  }
  return (...names) => names.flatMap((name) => found.get(name) || []);
}
