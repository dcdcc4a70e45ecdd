import { posix } from 'node:path';
import { percentDecode, tagRoute } from '../../../../../base/http/urls.js';
import { firstText } from '../../../../../core/notes/properties.js';
import { outsideCode, relinked } from '../../../links.js';
import { escapeInline } from '../../../text/plain.js';

const SITE_LINK = /^(?:[{|]|%7B)(filename|static|attach|tag|category|index)(?:[}|]|%7D)(.*)/is;
/** The lines after one, as long as they have its indent and four spaces more. */
const INDENTED = String.raw`((?:\n+\1(?: {4}|\t).*)*)`;
const NAMED_CODE = new RegExp(
  String.raw`(?<=^\n|^(?<![\s\S]))( *)(?: {4}|\t)(?::::+|#!)([\w+#.-]*)(?: .*)?$${INDENTED}`,
  'gm',
);
const ADMONITION = new RegExp(String.raw`^( *)!!! ?([\w-]+)(?: +[\w-]+)*(?: +"(.*)")? *$${INDENTED}`, 'gm');
const FENCED = /^((?:```|~~~)[\s\S]*?^(?:```|~~~))/m;
/** It needs no space after a heading's marks, and no blank line before a link's definition. */
const TIGHT_HEADING = /<pre\b[\s\S]*?(?:<\/pre>|$(?![\s\S]))|(?<=\n)(#{1,6})(?=[^\s#!])/g;
const TIGHT_DEFINITION = /(?<=\S\n)(?=\[(?!\^)[^[\]\n]+\]: *\S+ *$)(?<!\]: *\S+\n)/gm;
/** It goes on with Markdown right after a block of HTML, and inside `<center>`. */
const AFTER_HTML = /^(?:<center>|(?:<\w.*)?<\/(?:div|p|table|figure|iframe|center)>) *\n(?= {0,3}(?:#|!\[)|\p{L})/gmu;

/** What `{filename}` and its like stand for: a path from the content's folder, or one of this site's lists. */
export function siteLink(link: string, folder: string): string | undefined {
  const [, kind, target = ''] = SITE_LINK.exec(link) ?? [];
  if (kind === 'index') return '/';
  if (kind === 'tag' || kind === 'category') return tagRoute(percentDecode(target));
  return kind && posix.join('/', target.startsWith('/') ? '' : folder, target);
}

function outdented(lines: string): string {
  return lines.replace(/^(?: {4}|\t)/gm, '');
}

function admonition(_whole: string, indent: string, kind: string, title: string | undefined, lines: string): string {
  const heading = title ?? kind.charAt(0).toUpperCase() + kind.slice(1);
  const text = `${heading && `**${escapeInline(heading)}**\n`}${outdented(lines).replaceAll(`\n${indent}`, '\n')}`;
  return text.trim().replace(/^/gm, `${indent}> `);
}

function codeBlock(_whole: string, indent: string, language: string, lines: string): string {
  return `${indent}~~~~${language}${outdented(lines)}\n${indent}~~~~`;
}

/** Python-Markdown's own ways as ours. */
export function fromPythonMarkdown(written: string): string {
  // Code spans may lie inside these blocks, so only fences are passed over.
  const blocks = written
    .split(FENCED)
    .map((part, index) => (index % 2 ? part : part.replace(NAMED_CODE, codeBlock).replace(ADMONITION, admonition)));
  return outsideCode(blocks.join(''), (prose) =>
    prose
      .replace(TIGHT_HEADING, (whole, marks?: string) => (marks ? `${marks} ` : whole))
      .replace(TIGHT_DEFINITION, '\n')
      .replace(AFTER_HTML, '$&\n'),
  );
}

/** `folder` is the file's, from the content's folder. */
export function withSiteLinks(markdown: string, folder: string): string {
  return firstText(
    relinked({ content: [markdown] }, (link) => siteLink(link, folder)),
    'content',
  );
}
