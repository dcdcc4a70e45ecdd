// biome-ignore lint/suspicious/noControlCharactersInRegex: these are what it removes
const UNPRINTABLE = /[\u0000-\u0008\u000B\u000C\u000E-\u001F\u007F-\u009F\uFFFE\uFFFF\p{Surrogate}]/gu;

/** For a character class: the scripts in which a word can begin or end with no space beside it. */
export const UNSPACED =
  '\\p{scx=Han}\\p{scx=Hiragana}\\p{scx=Katakana}\\p{sc=Hangul}\\p{sc=Thai}\\p{sc=Lao}\\p{sc=Khmer}\\p{sc=Myanmar}';

const SPACED_LETTER = `(?![${UNSPACED}])[\\p{L}\\p{M}]`;
const HOST_LABEL = `(?:(?:${SPACED_LETTER}|\\d)(?:${SPACED_LETTER}|[\\d-]){0,62}|(?=\\p{L})[${UNSPACED}][${UNSPACED}\\d-]{0,62})`;
/** For a pattern with the flags `iu`: a host's name in any script. It ends where prose that has no spaces goes on. */
export const HOST_NAME = `(?:${HOST_LABEL}\\.){1,8}(?:xn--[a-z\\d-]+|(?:${SPACED_LETTER}){2,63}|(?:(?=\\p{L})[${UNSPACED}]){2,8}(?!\\p{L}))`;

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

export function shortUrl(url: string): string {
  return shorten(url.replace(/^https?:\/\/(www\.)?/i, '').replace(/\/$/, ''), 60);
}
