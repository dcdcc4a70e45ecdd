// biome-ignore lint/suspicious/noControlCharactersInRegex: these are what it removes
const UNPRINTABLE = /[\u0000-\u0008\u000B\u000C\u000E-\u001F\u007F-\u009F\uFFFE\uFFFF\p{Surrogate}]/gu;

/** Drops what XML cannot hold and no page should show: control characters, lone surrogates, U+FFFE and U+FFFF. */
export function printable(text: string): string {
  return text.replace(UNPRINTABLE, '');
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

/** The text of HTML that is already sanitised, on one line. */
export function textOfHtml(html: string): string {
  const inline = /<\/?(a|abbr|b|code|del|em|i|ins|mark|s|small|span|strong|sub|sup|u)\b[^>]*>/g;
  return oneLine(unescapeHtml(html.replace(inline, '').replace(/<[^>]*>/g, ' ')));
}

export function shortUrl(url: string): string {
  return shorten(url.replace(/^https?:\/\/(www\.)?/i, '').replace(/\/$/, ''), 60);
}
