import { Marked, type TokenizerAndRendererExtension } from 'marked';
import { tagRoute } from '../../../base/http/urls.js';
import { escapeHtml } from '../../../base/text.js';
import { MAX_TAG_LENGTH, tagKey } from '../tags.js';
import { ALLOWED_TAGS, VOID_TAGS } from './sanitize.js';

const HASHTAG = /^#((?=[\p{N}_]*\p{L})[\p{L}\p{N}_](?:[\p{L}\p{N}\p{M}_\u200C]|-(?=[\p{L}\p{N}]))*)/u;
/** After one of these, a `#` belongs to a word, an address or an entity. Scripts with no spaces are exempt. */
const ENDS_IN_WORD = /(?![\p{scx=Han}\p{scx=Hiragana}\p{scx=Katakana}])[\p{L}\p{N}\p{M}_&/#=?]$/u;
const ENDS_IN_ADDRESS = /(\/|\w\.\w)\S*$/;
const TAG = /<(\/?)([a-z][a-z\d-]*)(?=[\s/>])/gi;
/** With no address these would show nothing, so their author is writing about them. */
const NO_ADDRESS = /^ {0,3}<(img|source)\s*\/?>/i;
const ADDRESS_OF_HANDLE = /^[\w.-]{1,100}@[a-z\d-]+(?:\.[a-z\d-]+)+/i;

/** Parsing is synchronous, so one parser serves all notes and this holds the facts of the current one. */
let current = { closedTags: new Set<string>(), hashtags: [] as string[], isIndentedHtml: false };

/** A tag counts as HTML when it is allowed and complete. `Vec<String>` and a stray `<h2>` are text. */
function isMarkup(name: string): boolean {
  const tag = name.toLowerCase();
  return VOID_TAGS.includes(tag) || current.closedTags.has(tag);
}

function closedTagsIn(source: string): Set<string> {
  const opened = new Set<string>();
  const closed = new Set<string>();
  const prose = source.replace(/`[^`\n]+`/g, '');
  for (const [, slash, name = ''] of prose.matchAll(TAG)) {
    const tag = name.toLowerCase();
    if (!slash) opened.add(tag);
    else if (opened.has(tag) && ALLOWED_TAGS.includes(tag)) closed.add(tag);
  }
  return closed;
}

/** For marked's tokenizers, `false` means "go on as usual" and `undefined` "no match". */
function onlyMarkup(source: string): false | undefined {
  const start = /^ {0,3}<(?:!--|\/?([a-z][a-z\d-]*))/i.exec(source);
  if (!start || NO_ADDRESS.test(source)) return undefined;
  return (start[1] === undefined ? source.includes('-->') : isMarkup(start[1])) ? false : undefined;
}

const hashtag: TokenizerAndRendererExtension = {
  name: 'hashtag',
  level: 'inline',
  tokenizer(source, tokens) {
    if (source[0] !== '#' || this.lexer.state.inLink || this.lexer.state.inRawBlock) return undefined;
    const previous = tokens.at(-1);
    const before = previous?.type === 'text' ? previous.raw.slice(-200) : '';
    const name = HASHTAG.exec(source.slice(0, MAX_TAG_LENGTH + 3))?.[1];
    if (!name || name.length > MAX_TAG_LENGTH) return undefined;
    return ENDS_IN_WORD.test(before) || ENDS_IN_ADDRESS.test(before) ? undefined : { type: 'hashtag', raw: `#${name}` };
  },
  start: (source) => source.indexOf('#'),
  renderer({ raw }) {
    current.hashtags.push(raw.slice(1));
    return `<a href="${tagRoute(tagKey(raw.slice(1)))}">${raw}</a>`;
  },
};

/** GFM would link the end of `@ada@social.example` as an e-mail address. */
const handle: TokenizerAndRendererExtension = {
  name: 'handle',
  level: 'inline',
  tokenizer(source, tokens) {
    const previous = tokens.at(-1);
    const raw = previous?.type === 'text' && previous.raw.endsWith('@') && ADDRESS_OF_HANDLE.exec(source)?.[0];
    return raw ? { type: 'handle', raw } : undefined;
  },
  renderer: ({ raw }) => raw,
};

const marked = new Marked({
  gfm: true,
  breaks: true,
  extensions: [hashtag, handle],
  tokenizer: { html: onlyMarkup, tag: onlyMarkup, code: () => (current.isIndentedHtml ? undefined : false) },
  renderer: {
    html: ({ text }) =>
      text.replace(/<(?!!--)(\/?[a-z][a-z\d-]*)?/gi, (start, name: string | undefined, at: number) =>
        name && isMarkup(name.replace('/', '')) && !NO_ADDRESS.test(text.slice(at, at + 20))
          ? start
          : escapeHtml(start),
      ),
    // Inside <code> or <kbd>, marked passes text on unescaped.
    text: (token) => ('escaped' in token && token.escaped ? token.text.replaceAll('<', '&lt;') : false),
    listitem(item) {
      return item.task ? `<li class="task">${this.parser.parse(item.tokens)}</li>\n` : false;
    },
    checkbox: ({ checked }) => (checked ? '☑ ' : '☐ '),
  },
});

/** GFM with line breaks kept and hashtags linked. The HTML still has to be sanitised. */
export function renderMarkdown(source: string): { html: string; hashtags: string[] } {
  const closedTags = closedTagsIn(source);
  // Rich-text editors send whole documents of indented HTML as a plain string, which Markdown would read as code.
  const first = /^\s*<(p|div|h[1-6]|figure|ul|ol|blockquote)[\s>]/i.exec(source)?.[1];
  const isIndentedHtml = first !== undefined && closedTags.has(first.toLowerCase()) && source.trimEnd().endsWith('>');
  current = { closedTags, hashtags: [], isIndentedHtml };
  const html = marked.parse(isIndentedHtml ? unindentTags(source) : source, { async: false });
  return { html, hashtags: current.hashtags };
}

function unindentTags(html: string): string {
  return html
    .split(/(<pre[\s>].*?<\/pre>)/is)
    .map((part, index) => (index % 2 ? part : part.replace(/^[ \t]+(?=<)/gm, '')))
    .join('');
}
