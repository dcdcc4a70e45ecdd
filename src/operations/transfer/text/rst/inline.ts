import { escapeInline, linkTarget } from '../plain.js';

/** What a document defines in one place and uses in another. */
export interface Names {
  /** By name in lower case: an address, or another name and an underscore. */
  targets: Map<string, string>;
  /** The addresses of links that end in two underscores, in their order. */
  anonymous: string[];
  /** By name: the Markdown that `|name|` stands for. */
  substitutions: Map<string, string>;
  /** How many footnotes with no name have been referred to, and how many written. */
  unnamed: { references: number; notes: number };
}

const MARKS = [
  /``(?<literal>\S.*?)``(?!`)/,
  /(?::(?<role>[\w-]+):)?`(?<text>[^\s`][^`]*)`(?<ending>__?)?/,
  /(?<stars>\*\*?)(?<stressed>[^\s*](?:[^*]*[^\s*\\])?)\k<stars>/,
  /\[(?<note>\d+|\*|#?[\w.-]*)\]_/,
  /\|(?<name>[^\s|][^|]*)\|(?<linked>__?)?/,
  /(?<url>https?:\/\/[^\s<>`]*[^\s<>`.,:;!?'")\]])/,
  /(?<word>[\p{L}\p{N}]+(?:[-_.+][\p{L}\p{N}]+){0,9})(?<wordEnding>__?)/u,
];
const MARKUP = new RegExp(
  `\\\\(?<escaped>.?)|(?<![\\p{L}\\p{N}])(?:${MARKS.map(({ source }) => source).join('|')})(?![\\p{L}\\p{N}])`,
  'gu',
);
const ELEMENTS = new Map(
  Object.entries({
    sub: 'sub',
    subscript: 'sub',
    sup: 'sup',
    superscript: 'sup',
    del: 'del',
    strike: 'del',
    kbd: 'kbd',
    strong: 'strong',
    emphasis: 'em',
    '': 'cite',
  }),
);

function code(text: string): string {
  return text.includes('`') ? `\`\` ${text} \`\`` : `\`${text}\``;
}

function plain(text: string): string {
  return escapeInline(text).replaceAll('$', '\\$');
}

/** A name with no address leads to a section of the document, and stays as words. */
function reference(names: Names, shown: string, name: string, ending: string, own?: string): string {
  if (own && ending === '_') names.targets.set(name.toLowerCase(), own);
  const first = own ?? (ending === '__' ? names.anonymous.shift() : names.targets.get(name.toLowerCase()));
  const address = first?.endsWith('_')
    ? (names.targets.get(first.replace(/^`|`?_$/g, '').toLowerCase()) ?? first)
    : first;
  return address ? `[${shown}](${linkTarget(address)})` : shown;
}

function interpreted(names: Names, role: string, text: string, ending: string | undefined): string {
  if (ending) {
    const [, words = text, address] = /^(.*?) ?<([^<>]+)>$/.exec(text) ?? [];
    return reference(names, plain(words || address || ''), words, ending, address?.replaceAll(' ', ''));
  }
  if (role === 'math') return `$${text}$`;
  if (role === 'code' || role === 'literal') return code(text);
  const element = ELEMENTS.get(role);
  return element ? `<${element}>${plain(text)}</${element}>` : plain(text);
}

/** Footnotes with no name are matched by their order. */
export function footnoteLabel({ unnamed }: Names, written: string, side: keyof Names['unnamed']): string {
  return `[^${/^[#*]$/.test(written) ? `note-${++unnamed[side]}` : written.replace('#', '')}]`;
}

function markOf(names: Names, groups: Record<string, string | undefined>, whole: string): string {
  const {
    escaped,
    literal,
    role = '',
    text,
    ending,
    stars,
    stressed,
    note,
    name,
    linked,
    url,
    word,
    wordEnding = '',
  } = groups;
  if (escaped !== undefined) return plain(escaped.trim());
  if (literal) return code(literal);
  if (text) return interpreted(names, role, text, ending);
  if (stressed) return `${stars}${plain(stressed.replace(/\\(.)/g, '$1'))}${stars}`;
  if (note) return footnoteLabel(names, note, 'references');
  if (url) return `<${url}>`;
  if (word) return reference(names, plain(word), word, wordEnding);
  const substitute = name && names.substitutions.get(name);
  if (!name || !substitute) return plain(whole);
  return linked ? reference(names, substitute, name, linked) : substitute;
}

/** A paragraph's lines as one line of Markdown. */
export function inline(names: Names, lines: string[]): string {
  const text = lines.map((line) => line.trim()).join(' ');
  let markdown = '';
  let from = 0;
  for (const { 0: whole, index, groups = {} } of text.matchAll(MARKUP)) {
    markdown += plain(text.slice(from, index)) + markOf(names, groups, whole);
    from = index + whole.length;
  }
  return (markdown + plain(text.slice(from))).replace(/^[#>+-]/, '\\$&');
}
