import { unescapeHtml } from '../../../base/text.js';
import { sanitize } from '../../../core/notes/rendering/sanitize.js';

export const BARE_URL = /(?<![a-z\d])((?:https?:\/\/|www\.)[^\s<>]*[^\s<>.,:;!?'"*_~)\]…\\])/i;
const MAX_LINE_LENGTH = 5000;
const FORMATTED =
  /<(a|abbr|b|cite|code|del|em|i|kbd|mark|q|small|span|strong|sub|sup|tt|u|var)(?:\s[^<>]*)?>(.*?)<\/\1>/gi;
/** A title or summary that a theme put into the page as HTML. `Vec<T>` and a lone `<a>` are its words, and stay. */
export function plainLine(html: string): string {
  const bare = html.length > MAX_LINE_LENGTH ? html : html.replace(FORMATTED, '$2');
  return bare === html ? decodeEntities(html.replace(/(?<=\S)<br ?\/?> ?| ?<br ?\/?>(?=\S)/gi, ' ')) : plainLine(bare);
}

/** Decodes every entity that HTML has, once. */
export function decodeEntities(text: string): string {
  if (!/&(?!(amp|lt|gt|quot);)#?\w+;/.test(text)) return unescapeHtml(text);
  return unescapeHtml(sanitize(text.replaceAll('<', '&lt;')));
}

export function withoutTags(html: string): string {
  return html.replace(/<[^<>]*>/g, '');
}
