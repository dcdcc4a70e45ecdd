import { percentDecode } from '../../../../base/http/urls.js';
import { CODE } from '../../links.js';
import { escapeInline } from '../../text/plain.js';
import { shortcodeArguments } from '../../text/shortcode.js';
import { unsaidWords } from './tag-words.js';
import { guessedTag, knownTag } from './tags.js';

/** What a post's templates may ask for, and where to say which tags were only guessed at. */
export interface Surroundings {
  /** The value of a name such as `page.title`, or empty. */
  lookUp(name: string): string;
  onGuess(tag: string): void;
  isMdx?: boolean;
}

type Groups = Record<string, string | undefined>;

const RAW = /\{%-?\s*raw\s*-?%\}[\s\S]*?(?:\{%-?\s*endraw\s*-?%\}|$(?![\s\S]))/;
const CODE_BLOCK =
  /(?:(?<=(?<afterHtml>>\n)|)(?<indent>^[ \t]*)|)(?:\{%-?|\{\{[<%])\s*(?:highlight|codeblock|code)(?=[\s%>])(?<options>[^{}\n]*)\}\}?[ \t]*\n?(?<code>[\s\S]*?)(?:(?:\{%-?\s*end|\{\{[<%]\s*\/\s*)(?:highlight|codeblock|code)\s*-?[>%]\}\}?|$(?![\s\S]))/;
/** With the styles and scripts that Eleventy bundles. */
const COMMENT =
  /\{%-?\s*(?:comment|css|js)\s*-?%\}[\s\S]*?(?:\{%-?\s*end(?:comment|css|js)\s*-?%\}|$(?![\s\S]))|\{::comment\}[^{]*\{:\/\w*\}|\{#\s[^{}]*#\}/;
const PATH =
  /\{\{\s*(?<quote>["'])(?<path>[^"'{}]*)\k<quote>\s*(?:\|\s*(?:relative_url|absolute_url|url|prepend:\s*site\.\w+)\s*)+\}\}/;
const VARIABLE = /\{\{-?\s*(?<name>[a-z_][\w.]*)\s*(?:\|\s*(?:relative_url|absolute_url|url|escape|safe)\s*)?-?\}\}/;
/** Hugo's, Liquid's and Nunjucks's, and Zola's. */
const TAG = /\{\{[<%]\s*(?<hugo>[\w/][^{}]*)[>%]\}\}|\{%-?\s*(?<liquid>\w[^{}]*)%\}|\{\{-?\s*(?<zola>\w+\([^{}]*)\}\}/;
const COMPONENT = /<(?<jsx>\/?[A-Z][\w.]*(?:\s[^<>]*|\/)?)>/;
const IMPORT = /^import\s(?<names>[^;'"]{0,500}?)["'](?<from>[^"'\n]+)["'];?[ \t]*$|\{\/\*[^{}]*\*\/\}/;
/** Kramdown's, Pandoc's and markdown-it's attributes, and the marks for a table of contents. */
const DECORATION =
  /^[ \t]*(?:[-*+]|\d\.) [^\n]*\n[ \t]*\{:\s*toc\s*\}|\{::?\s?(?:[.#]|[\w-]+=|toc\b|options\b)[^{}\n]*\}|(?<=[)\]])\{(?:[.#][a-z]|[\w-]+=)[^{}\n]*\}|(?:^| )\{ ?\.[a-z][^{}\n;:]*\}(?=[ \t]*$)|^\[\[?(?:toc|TOC)\]\]?$/;
/** The note's page shows its title already. */
const TITLE_HEADING = /^(?:#+ *\{\{ *(?:page\.)?title *\}\}|\{\{ *page\.title *\}\}\n=+)\n+/;
const CONTROL = /^(if|unless|for|case|capture|set|macro|block)$/;
const QUOTATION = /^(blockquote|quote|pullquote|centerquote|cq)$/i;

/** Replaces what `pattern` finds, unless code or a raw block begins before it. A tag may itself hold backticks. */
function inProse(source: string, pattern: RegExp, replace: (groups: Groups, whole: string) => string): string {
  const either = new RegExp(`${CODE.source}|${RAW.source}|(?<found>${pattern.source})`, 'gm');
  return source.replace(either, (whole, ...rest) =>
    rest.at(-1).found === undefined ? whole : replace(rest.at(-1), whole),
  );
}

function codeBlock({ afterHtml, indent, options = '', code = '' }: Groups): string {
  const language =
    /\blang(?::|=")([\w+#-]+)/.exec(options)?.[1] ?? /^\s*"?([a-z][\w+#-]*)(?=["\s%>])/.exec(options)?.[1] ?? '';
  const fence = (code.match(/`{3,}/g) ?? []).reduce(
    (longest, run) => (run.length < longest.length ? longest : `${run}\``),
    '```',
  );
  // A fence needs a line of its own, and after HTML a blank one before it.
  return `${afterHtml ? '\n' : ''}${indent ?? '\n'}${fence}${language}\n${code.trimEnd()}\n${indent ?? ''}${fence}`;
}

/** MDX names a picture by importing it. */
function withoutImports(source: string): string {
  const files = new Map<string, string>();
  const rest = inProse(source, IMPORT, ({ names = '', from = '' }) => {
    files.set(names.replace(/\sfrom\s*$/, '').trim(), from);
    return '';
  });
  return inProse(
    rest,
    /=\{(?:(?<name>\w+)(?:\.src)?|["'](?<text>[^"'{}]*)["'])\}/,
    ({ name = '', text }) => `="${text ?? files.get(name) ?? name}"`,
  ).trimStart();
}

function expandTags(source: string, { onGuess, isMdx }: Surroundings): string {
  const closed = new Set(
    [...source.matchAll(/(?:\{%-?\s*end|(?:\{\{[<%]\s*|<)\/\s*)([\w.-]*)/g)].map(([, name]) => name),
  );
  /** What each open tag leaves to be written where it ends. */
  const endings: string[] = [];
  return inProse(source, isMdx ? COMPONENT : TAG, ({ hugo, liquid, zola, jsx }, whole) => {
    const [, slash, name = '', rest = ''] = /^(\/?)\s*([\w.-]+)(.*)/s.exec(hugo ?? liquid ?? zola ?? jsx ?? '') ?? [];
    if (CONTROL.test(name.replace(/^end/, ''))) return whole;
    if (slash || (liquid && name.startsWith('end'))) return endings.pop() ?? whole;
    const isCall = rest.startsWith('(');
    const given = shortcodeArguments(
      rest
        .trimEnd()
        .replace(/(\s|(?<=["']))[-/]$/, '')
        .replace(isCall ? /^\(|\)\s*$/g : /^$/, ''),
    );
    const isOpening = !zola && !/\/\s*$/.test(rest) && (closed.has(name) || (isCall && closed.has('')));
    if (isOpening && QUOTATION.test(name)) {
      const by = name === 'pullquote' ? '' : escapeInline([...given.values()].join(' '));
      endings.push(`\n\n${by && `— ${by}\n\n`}</blockquote>\n`);
      return '<blockquote>\n\n';
    }
    const known = knownTag(name, given);
    const title =
      given.get('title') ?? given.get('summary') ?? [...given.values()].find((value) => /\S\s+\S/.test(value));
    const shown =
      known ?? guessedTag(name, given) ?? (isOpening ? (title ? `**${escapeInline(title.trim())}**` : '') : undefined);
    if (known === undefined && shown !== undefined) onGuess(name === 'include' ? `include ${given.get('0')}` : name);
    if (isOpening) endings.push('');
    if (shown === undefined) return whole;
    // What stands for an address is inside a link, where no words can follow it.
    const isAddress = known !== undefined && !/^[<[!]/.test(known);
    const all = [shown, ...(isAddress ? [] : unsaidWords(given, percentDecode(shown)))].filter(Boolean).join(' ');
    return all + (isOpening && all ? '\n\n' : '');
  });
}

/** Turns template tags, shortcodes and MDX components into Markdown. Nothing is run, and what is not understood stays. */
export function expandTemplates(written: string, around: Surroundings): string {
  let source = inProse(written.replace(TITLE_HEADING, ''), CODE_BLOCK, codeBlock);
  source = inProse(around.isMdx ? withoutImports(source) : source, COMMENT, () => '');
  source = inProse(source, PATH, ({ path = '' }) => (/^(\/|https?:)/.test(path) ? path : `/${path}`));
  source = inProse(source, VARIABLE, ({ name = '' }, whole) => {
    if (/^(site\.(base)?url|root_url)$/.test(name)) return '';
    return (name.endsWith('title') ? escapeInline(around.lookUp(name)) : around.lookUp(name)) || whole;
  });
  return inProse(expandTags(source, around), DECORATION, () => '')
    .replace(/(?<=<\/figure>)\n(?=[^\s<])/g, '\n\n')
    .replace(/^\{%-?\s*(?:end)?raw\s*-?%\}\n|\{%-?\s*(?:end)?raw\s*-?%\}/gm, '')
    .replace(/(\{\{[<%]?|\{%)\/\*|\*\/(?=[>%]?\}\}|%\})/g, '$1');
}
