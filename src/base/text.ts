// biome-ignore lint/suspicious/noControlCharactersInRegex: these are what it removes
const UNPRINTABLE = /[\u0000-\u0008\u000B\u000C\u000E-\u001F\u007F-\u009F\uFFFE\uFFFF\p{Surrogate}]/gu;

/** For a character class: the scripts in which a word can begin or end with no space beside it. */
export const UNSPACED =
  '\\p{scx=Han}\\p{scx=Hiragana}\\p{scx=Katakana}\\p{sc=Hangul}\\p{sc=Thai}\\p{sc=Lao}\\p{sc=Khmer}\\p{sc=Myanmar}';

/** Drops what XML cannot hold and no page should show: control characters, lone surrogates, U+FFFE and U+FFFF. */
export function printable(text: string): string {
  // A pattern that is blind to Unicode rules most text out several times faster.
  return /[^\t\n -~\u00A0-\uD7FF\uE000-\uFFFD]/.test(text) ? text.replace(UNPRINTABLE, '') : text;
}

export function oneLine(text: string): string {
  return printable(text)
    .replace(/\s{2,}|[^\S ]/g, ' ')
    .trim();
}

/** Cuts to at most `max` characters and an ellipsis, at a space where one is near. */
export function shorten(text: string, max: number): string {
  if (text.length <= max) return text;
  const space = text.lastIndexOf(' ', max);
  return `${printable(text.slice(0, space > max * 0.6 ? space : max))}…`;
}

/** At most `max` characters, the ellipsis included. */
export function clip(text: string, max: number): string {
  return text.length <= max ? text : shorten(text, max - 1);
}

/** A stranger's name or title: one bounded line, without the characters that turn the text around them backwards. */
export function cleanLine(text: string, max: number): string {
  return clip(oneLine(text.replace(/[\u202A-\u202E\u2066-\u2069]/g, '')), max);
}

const ENTITIES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;' };
const CHARACTERS = Object.fromEntries(Object.entries(ENTITIES).map(([character, entity]) => [entity, character]));

/** For text and double-quoted attributes, in HTML and XML. */
export function escapeHtml(text: string): string {
  return printable(text).replace(/[&<>"]/g, (character) => ENTITIES[character] ?? character);
}

/** Undoes `escapeHtml`, and the sanitiser, which writes the same four entities and no others. */
export function unescapeHtml(html: string): string {
  return html.replace(/&(amp|lt|gt|quot);/g, (entity) => CHARACTERS[entity] ?? entity);
}

const INLINE_TAG =
  /<\/?(a|abbr|b|bdi|cite|code|del|dfn|em|i|ins|kbd|mark|ruby|s|samp|small|span|strong|sub|sup|time|u|var|wbr)\b[^>]*>/g;
const SMALL_DIGITS = { sup: '⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻', sub: '₀₁₂₃₄₅₆₇₈₉₊₋' };

/** Writes out the numbers that a browser would put before the items of an ordered list. */
function withListNumbers(html: string): string {
  const lists: { next: number; step: number }[] = [];
  return html.replace(/<(\/?)(ol|ul|li)\b([^>]*)>/g, (tag, slash: string, name: string, attributes: string) => {
    const stated = / (?:start|value)="(-?\d+)"/.exec(attributes)?.[1];
    const list = lists.at(-1);
    if (name !== 'li') {
      const isReversed = / reversed/.test(attributes);
      const next = name === 'ul' || (isReversed && !stated) ? Number.NaN : Number(stated ?? 1);
      if (slash) lists.pop();
      else lists.push({ next, step: isReversed ? -1 : 1 });
    }
    if (name !== 'li' || slash || !list || Number.isNaN(list.next)) return tag;
    const number = Number(stated ?? list.next);
    list.next = number + list.step;
    return `${tag}${number}. `;
  });
}

/** The text of HTML that is already sanitised, on one line. Its numbers stay what they were: 10³ is not 103. */
export function textOfHtml(html: string): string {
  const numbered = (html.includes('<ol') ? withListNumbers(html) : html).replace(
    /<(sup|sub)>([-+\d]+)<\/\1>/g,
    (_, place: 'sup' | 'sub', digits: string) =>
      digits.replace(/./g, (digit) => SMALL_DIGITS[place]['0123456789+-'.indexOf(digit)] ?? digit),
  );
  return oneLine(unescapeHtml(numbered.replace(INLINE_TAG, '').replace(/<[^>]*>/g, ' ')));
}

export function shortUrl(url: string): string {
  return shorten(url.replace(/^https?:\/\/(www\.)?/i, '').replace(/\/$/, ''), 60);
}
