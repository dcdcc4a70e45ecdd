import { isWebUrl } from '../../../../base/http/urls.js';
import { escapeHtml, unescapeHtml } from '../../../../base/text.js';
import { embedAddress } from '../../text/embeds.js';
import { shortcodeArguments } from '../../text/shortcode.js';
import type { Attachment } from './attachments.js';

const BLOCKS =
  'address|article|aside|blockquote|caption|dd|details|div|dl|dt|figcaption|figure|footer|h[1-6]|header|hr|li|ol|p|' +
  'section|summary|table|tbody|td|tfoot|th|thead|tr|ul';
const BLOCK_TAG = new RegExp(`(</?(?:${BLOCKS})(?:\\s[^<>]*|/)?>)`, 'i');
/** Text straight inside one of these is a paragraph even when it is the only one. */
const HOLDS_PARAGRAPHS = /^(<\/|<(blockquote|hr)\b|$)/i;
const VERBATIM = /(<(pre|script|style|textarea)\b[\s\S]*?(?:<\/\2>|$))/i;

function link(url: string): string {
  return `<a href="${escapeHtml(url)}">${escapeHtml(url)}</a>`;
}

export function image({ url, alt }: Attachment): string {
  return `<img src="${escapeHtml(url)}" alt="${escapeHtml(alt)}">`;
}

/** What WordPress does to a classic post when it shows it: blank lines part paragraphs, other line ends break. */
function addParagraphs(html: string): string {
  const parts = html.split(BLOCK_TAG);
  const wrap = (part: string, index: number): string => {
    if (index % 2) return `${part}\n`;
    const [before = '', after = ''] = [parts[index - 1], parts[index + 1]];
    const paragraphs = part
      .replace(/<[^<>]*>/g, (tag) => tag.replaceAll('\n', ' '))
      .split(/\n\s*\n/)
      .map((text) => text.trim().replace(/(?:<br ?\/?>)?\n/gi, '<br>\n'))
      .filter(Boolean);
    const isLoose = HOLDS_PARAGRAPHS.test(before) && !/^<\/(li|td|th|dd|figure)\b/i.test(after);
    if (/^<p[\s>]/i.test(before)) return paragraphs.join('</p>\n<p>');
    return isLoose || paragraphs.length > 1
      ? paragraphs.map((text) => `<p>${text}</p>\n`).join('')
      : paragraphs.join('');
  };
  return parts
    .map(wrap)
    .join('')
    .replace(/(<(?:p|h[1-6]|li|td|th|dt|dd|figcaption)(?:\s[^<>]*)?>)\n/gi, '$1');
}

function caption(_whole: string, attributes: string, inner: string): string {
  const end = /<img\b[^<>]*>(\s*<\/a>)?/i.exec(inner);
  const cut = end ? end.index + end[0].length : inner.length;
  const text = inner.slice(cut).trim() || shortcodeArguments(attributes).get('caption');
  return `<figure>${inner.slice(0, cut).trim()}${text ? `<figcaption>${text}</figcaption>` : ''}</figure>`;
}

function player(whole: string, name: string, attributes: string): string {
  const written = unescapeHtml(attributes).replace(/^[=\s]+/, '');
  const given = shortcodeArguments(written);
  // A bare address may hold `=`, which makes no name of what is before it.
  const url = [written.replace(/\s.*/s, ''), ...given.values()].find(isWebUrl) ?? embedAddress(name, given);
  if (!url) return whole;
  return /^(audio|video)$/.test(name) ? `<${name} src="${escapeHtml(url)}" controls></${name}>` : link(url);
}

/** `gallery` gives the pictures with those ids, or the post's own where there are none. */
function expandShortcodes(html: string, gallery: (ids: string[]) => Attachment[]): string {
  return html
    .replace(/\[(?:wp_)?caption\b([^[\]]*)\]((?:(?!\[\/?(?:wp_)?caption)[\s\S])*)\[\/(?:wp_)?caption\]/gi, caption)
    .replace(
      /\[(embed|youtube|vimeo|video|audio|gist|tweet)\b[^[\]]*\]([^[\]<>]+)\[\/\1\]/gi,
      (whole, name: string, inner: string) => player(whole, name, inner.trim()),
    )
    .replace(
      /\[(audio|video|youtube|vimeo|dailymotion|wpvideo|googlevideo|googlemaps|soundcloud|spotify|instagram|tweet|gist|slideshare)\b([^[\]]*)\](?:\[\/\1\])?/g,
      player,
    )
    .replace(/\[gallery\b([^[\]]*)\]/gi, (_whole, attributes: string) => {
      const given = shortcodeArguments(attributes);
      const pictures = gallery((given.get('ids') ?? given.get('include'))?.match(/\d+/g) ?? []);
      return pictures.length > 0 ? `<figure>${pictures.map(image).join(' ')}</figure>` : '';
    })
    .replace(/^[ \t]*(https?:\/\/[^\s<>"]+)[ \t]*$/gm, (_line, url: string) => link(unescapeHtml(url)));
}

function codeBlock(_whole: string, _name: string, attributes: string, code: string): string {
  const given = shortcodeArguments(attributes);
  const language = escapeHtml(given.get('language') ?? given.get('lang') ?? '');
  const text = escapeHtml(unescapeHtml(code).replace(/^\n|\n$/g, ''));
  return `<pre><code${language && ` class="language-${language}"`}>${text}</code></pre>`;
}

/** A post's body as its readers saw it, as far as that can be told without its theme and plug-ins. */
export function postHtml(source: string, gallery: (ids: string[]) => Attachment[]): string {
  const hasBlocks = source.includes('<!-- wp:');
  const parts = source
    .replace(/\r\n?/g, '\n')
    .replace(/\[(sourcecode|code)\b([^[\]]*)\]((?:(?!\[\/?(?:source)?code\b)[\s\S])*)\[\/\1\]/g, codeBlock)
    .split(VERBATIM);
  const convert = (part: string, index: number): string => {
    if (index % 3) return index % 3 === 1 ? `${part}\n` : '';
    const html = expandShortcodes(part.replace(/<!--[\s\S]*?(-->|$)/g, ''), gallery);
    return hasBlocks ? html.replace(/\n{2,}/g, '\n') : addParagraphs(html);
  };
  return parts.map(convert).join('').trim();
}
