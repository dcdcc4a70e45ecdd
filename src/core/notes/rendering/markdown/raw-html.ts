import type { MarkedExtension } from 'marked';
import { escapeHtml } from '../../../../base/text.js';
import { ALLOWED_TAGS, EMBED_TAGS, RENAMED_TAGS, UNWRAPPED_TAGS } from '../../html/tags.js';
import { parseHtml, textIn } from '../../html/tree.js';

const TAG = /<(\/?)([a-z][a-z\d-]*)(?=[\s/>])/gi;
const KNOWN_TAGS = new Set([...ALLOWED_TAGS, ...RENAMED_TAGS.keys(), ...UNWRAPPED_TAGS, ...EMBED_TAGS]);
/** Tags that need no end tag, written as markup: `<img>` and `<source unknown>` would show nothing. */
const COMPLETE =
  /^<(?:\/?(?:br|hr|wbr)(?:\s[^<>=]*=[^<>]*|\s*\/?)>|(?:img|source|track|embed|iframe)\s[^<>]*\bsrc(?:set)?\s*=|\/(?:embed|param)>)/i;
/** These may go unclosed inside the element that holds them. */
const HELD_BY: Record<string, string[]> = {
  ul: ['li'],
  ol: ['li'],
  dl: ['dt', 'dd'],
  table: ['tr', 'td', 'th', 'col'],
  object: ['param'],
};
/** A script or style that has its lines to itself, or stands among tags. Within a sentence it is an example. */
const PROGRAM = /^ {0,3}<(script|style)\b[^>]*>(?:\s*<\/\1>|(?:(?!<\/\1>).)*<\/\1>(?=[ \t]*(?:$|\n|<)))/is;

/** The text in a fold is Markdown, also with no empty line before it. */
const FOLD_OF_TEXT = /^ {0,3}<details[^<>]*>\s*<summary>(?:(?!<\/summary>).)*<\/summary>\n?(?=[^\s<])/i;

/** The known tags that the text both opens and closes. `Vec<String>` and a stray `<h2>` are text. */
export function closedTagsIn(source: string): Set<string> {
  const opened = new Set<string>();
  const closed = new Set<string>();
  const prose = source.replace(/`[^`\n]+`/g, '');
  for (const [, slash, name = ''] of prose.matchAll(TAG)) {
    const tag = name.toLowerCase();
    if (!slash) opened.add(tag);
    else if (opened.has(tag) && KNOWN_TAGS.has(tag))
      for (const held of [tag, ...(HELD_BY[tag] ?? [])]) closed.add(held);
  }
  return closed;
}

/** Rich-text editors send whole documents of indented HTML as a plain string, which Markdown would read as code. */
export function isIndentedHtml(source: string, closedTags: Set<string>): boolean {
  const first = /^\s*<(p|div|h[1-6]|figure|ul|ol|blockquote)[\s>]/i.exec(source)?.[1];
  return first !== undefined && closedTags.has(first.toLowerCase()) && source.trimEnd().endsWith('>');
}

export function unindentTags(html: string): string {
  return html
    .split(/(<pre[\s>].*?<\/pre>)/is)
    .map((part, index) => (index % 2 ? part : part.replace(/^[ \t]+(?=<)/gm, '')))
    .join('');
}

/** Keeps whole entities only: a browser would read the start of `&nothing;` as `&not`. */
function escapeText(text: string): string {
  return text.replace(/&(?:#\d{1,7}|#x[\da-f]{1,6}|\w+);|[&<>]/gi, (found) =>
    found.length > 1 && !/.;$/.test(textIn(parseHtml(found))) ? found : escapeHtml(found),
  );
}

/** Lets through the HTML that was meant as markup, and shows the rest as text. */
export function rawHtml(current: () => { closedTags: Set<string>; isIndentedHtml: boolean }): MarkedExtension {
  function isMarkup(source: string): boolean {
    if (source.startsWith('<!--')) return source.includes('-->');
    const name = /^<\/?([a-z][a-z\d-]*)/i.exec(source)?.[1]?.toLowerCase();
    return name !== undefined && (current().closedTags.has(name) || COMPLETE.test(source));
  }

  // For marked's tokenizers, `false` means "go on as usual" and `undefined` "no match".
  return {
    tokenizer: {
      html(source) {
        if (!isMarkup(source.replace(/^ {1,3}/, '')) && !PROGRAM.test(source)) return undefined;
        const raw = FOLD_OF_TEXT.exec(source)?.[0];
        return raw ? { type: 'html', raw, text: raw, pre: false, block: true } : false;
      },
      tag(source) {
        const raw = /^<script\s[^<>]*>\s*<\/script>|^<svg\s.*?<\/svg>/is.exec(source)?.[0];
        if (raw) return { type: 'html', raw, text: raw, inLink: false, inRawBlock: false, block: false };
        return isMarkup(source) ? false : undefined;
      },
      code: () => (current().isIndentedHtml ? undefined : false),
    },
    renderer: {
      html: ({ text }) =>
        text.replace(/<(script|style|svg)\b[^>]*>.*?<\/\1>|<!--.*?-->|</gis, (found, _name, at: number) =>
          found !== '<' || isMarkup(text.slice(at)) ? found : escapeHtml(found),
        ),
      text(token) {
        // Inside <code> or <kbd>, marked passes text on unescaped.
        if ('escaped' in token && token.escaped) return token.text.replaceAll('<', '&lt;');
        return token.type === 'text' && !token.tokens && token.text.includes('&') ? escapeText(token.text) : false;
      },
    },
  };
}
