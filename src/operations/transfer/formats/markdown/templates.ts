import { escapeHtml } from '../../../../base/text.js';
import { outsideCode } from '../../links.js';
import { escapeInline, linkTarget } from '../../text/plain.js';
import { shortcodeArguments } from '../../text/shortcode.js';

const HIGHLIGHT_START =
  /^([ \t]*)(?:\{%-?\s*highlight\s+([\w+#-]+)[^{}\n]*%\}|\{\{[<%]\s*highlight\s+"?([\w+#-]+)[^{}\n]*\}\})[ \t]*\n?/gm;
const HIGHLIGHT_END = /\n?([ \t]{0,40})(?:\{%-?\s*endhighlight\s*-?%\}|\{\{[<%]\s*\/highlight\s*[>%]\}\})/g;
const SHORTCODE = /\{\{[<%]\s*(\w+)\b([^{}]*)[>%]\}\}/g;
const LIQUID_LINK = /\{%-?\s*(?:post_url|link)\s+([^\s{}%]+)\s*-?%\}/g;
const LIQUID_PATH = /\{\{\s*(["'])([^"'{}]*)\1\s*\|\s*(?:relative_url|absolute_url|url|prepend:\s*site\.\w+)\s*\}\}/g;
const SITE_ADDRESS = /\{\{\s*site\.(?:base)?url\s*\}\}/g;
/** The note's page shows its title already. */
const TITLE_HEADING = /^(?:#+ *\{\{ *page\.title *\}\}|\{\{ *page\.title *\}\}\n=+)\n+/;

type Arguments = Map<string, string>;

function figure(given: Arguments): string {
  const [src = '', alt = ''] = [given.get('src') ?? given.get('0'), given.get('alt')];
  const caption = given.get('caption') ?? given.get('title');
  if (!caption) return `![${escapeInline(alt)}](${linkTarget(src)})`;
  const image = `<img src="${escapeHtml(src)}" alt="${escapeHtml(alt)}">`;
  return `<figure>${image}<figcaption>${escapeHtml(caption)}</figcaption></figure>`;
}

const idOf = (given: Arguments): string => encodeURIComponent(given.get('id') ?? given.get('0') ?? '');
const tweet = (given: Arguments): string => `https://twitter.com/i/web/status/${idOf(given)}`;

/** Pages load nothing from a third party, so an embed becomes a link. */
const SHORTCODES = new Map<string, (given: Arguments) => string>([
  ['figure', figure],
  ['youtube', (given) => `<https://www.youtube.com/watch?v=${idOf(given)}>`],
  ['vimeo', (given) => `https://vimeo.com/${idOf(given)}`],
  ['instagram', (given) => `https://www.instagram.com/p/${idOf(given)}/`],
  ['gist', (given) => `https://gist.github.com/${idOf(given)}/${encodeURIComponent(given.get('1') ?? '')}`],
  ['tweet', tweet],
  ['twitter', tweet],
  ['x', tweet],
  // A link to another post's file, which is resolved along with those that were written that way.
  ['ref', (given) => fileLink(given.get('path') ?? given.get('0') ?? '')],
  ['relref', (given) => fileLink(given.get('path') ?? given.get('0') ?? '')],
]);

function fileLink(target: string): string {
  const [path = '', fragment] = target.split('#');
  const file = !path || /\.\w+$/.test(path) ? path : `${path.replace(/\/$/, '')}.md`;
  return linkTarget(fragment ? `${file}#${fragment}` : file);
}

/** Turns the common Liquid tags and Hugo shortcodes into Markdown. Nothing is run; `unknown` is one that is left. */
export function expandTemplates(source: string, title: string): { markdown: string; unknown?: string } {
  if (!/\{[{%:]/.test(source)) return { markdown: source };
  const fenced = source
    .replace(
      HIGHLIGHT_START,
      (_tag, indent: string, liquid?: string, hugo?: string) => `${indent}\`\`\`${liquid ?? hugo}\n`,
    )
    .replace(HIGHLIGHT_END, '\n$1```')
    .replace(/^\{%-?\s*(?:end)?raw\s*-?%\}\n|\{%-?\s*(?:end)?raw\s*-?%\}/gm, '');
  let unknown: string | undefined;
  const markdown = outsideCode(fenced, (prose) => {
    const expanded = prose
      .replace(/\{%-?\s*comment\s*-?%\}[\s\S]*?(\{%-?\s*endcomment\s*-?%\}|$)/g, '')
      .replace(SITE_ADDRESS, '')
      .replace(TITLE_HEADING, '')
      .replace(/\{\{\s*page\.title\s*\}\}/g, () => escapeInline(title))
      .replace(LIQUID_PATH, (_tag, _quote, path: string) => (/^(\/|https?:)/.test(path) ? path : `/${path}`))
      .replace(LIQUID_LINK, (_tag, target: string) => fileLink(`/${target.replace(/^\//, '')}`))
      .replace(
        SHORTCODE,
        (tag, name: string, rest: string) =>
          SHORTCODES.get(name.replace(/_simple$/, ''))?.(shortcodeArguments(rest)) ?? tag,
      )
      .replace(/\{: ?(?:[.#]|[\w-]+=|toc\b)[^{}\n]*\}/g, '');
    unknown ??= /\{\{[^{}\n]*\}\}|\{%[^{}\n]*%\}/.exec(expanded)?.[0];
    return expanded;
  });
  return { markdown: markdown.replace(/(\{\{[<%])\/\*|\*\/(?=[>%]\}\})/g, '$1'), unknown };
}
