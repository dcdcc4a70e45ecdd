import { BARE_URL } from '../../../protocols/feeds/reading/plain.js';

/** Plain text, or a link in it. */
export type Span = string | { text: string; url: string };

/** Prices alone make no formula. */
const INLINE_MARKS = /[\\*`[\]<~|]|\$(?!\d)|&(?=#?\w+;)|(?<![\p{L}\p{N}])_|_(?![\p{L}\p{N}])/gu;
/** What is left of an address would be linked together with the backslashes after it. */
const URL_START = /(?<=https?|ftp):(?=\/\/)|(?<=www)\./gi;

export function escapeInline(text: string): string {
  return text.replace(INLINE_MARKS, '\\$&');
}

/** A URL as the target of a Markdown link. */
export function linkTarget(url: string): string {
  return url.replace(/[\s<>()\\]/g, (mark) => ({ '(': '%28', ')': '%29' })[mark] ?? encodeURIComponent(mark));
}

function withBareUrls(span: Span): Span[] {
  if (typeof span !== 'string') return [span];
  const link = (text: string): Span => ({ text, url: /^www/i.test(text) ? `http://${text}` : text });
  return span.split(BARE_URL).map((part, index) => (index % 2 ? link(part) : part));
}

function joinTexts(spans: Span[]): Span[] {
  const joined: Span[] = [''];
  for (const span of spans) {
    const last = joined.at(-1);
    if (typeof span === 'string' && typeof last === 'string') joined[joined.length - 1] = last + span;
    else joined.push(span);
  }
  return joined;
}

function writeSpan(span: Span, index: number, spans: Span[]): string {
  const [before = '', after = ''] = [spans[index - 1], spans[index + 1]];
  // An exclamation mark before a link would make it an image.
  if (typeof span === 'string')
    return escapeInline(span)
      .replace(URL_START, '\\$&')
      .replace(/!$/, after ? '\\!' : '!');
  const { text, url } = span;
  if (text !== url || !/^https?:\/\/[\w-]+\.[^\s<>\\`|]+$/.test(url))
    return `[${escapeInline(text)}](${linkTarget(url)})`;
  const isApart = typeof before === 'string' && /(^|\s)$/.test(before) && typeof after === 'string';
  const endsClearly = /^[.,!?]?\s/.test(index + 2 < spans.length ? String(after) : `${after} `);
  return isApart && endsClearly && /^[\w:/.?=&%#+@-]*[a-z\d/]$/i.test(url) ? url : `<${url}>`;
}

/** Markdown that shows exactly this text, escaped no more than that takes. Hashtags stay hashtags. */
export function plainToMarkdown(spans: Span[]): string {
  return joinTexts(spans)
    .flatMap(withBareUrls)
    .map(writeSpan)
    .join('')
    .replace(/\r\n?/g, '\n')
    .trim()
    .replace(/^[ \t]+(?=\S)/gm, (indent) => '\u00A0'.repeat(indent.length))
    .replace(/^(?:>|#+(?=\s|$)|[-+](?=\s|$)|[-=:](?=[-=: \t]*$))/gm, '\\$&')
    .replace(/^(\d{1,9})([.)])(?=\s|$)/gm, '$1\\$2');
}
