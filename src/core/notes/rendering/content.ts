import { isMainThread } from 'node:worker_threads';
import GithubSlugger from 'github-slugger';
import { InvalidInput } from '../../../base/errors.js';
import { runGuarded, TooComplex } from '../../../base/guard/guard.js';
import { escapeHtml, printable } from '../../../base/text.js';
import { parseHtml, writeHtml } from '../html/tree.js';
import { isObject, textOf, type Value } from '../properties.js';
import { linkAnchors } from './html/anchors.js';
import { markDirections, RIGHT_TO_LEFT } from './html/directions.js';
import { foldFootnotes } from './html/folded-footnotes.js';
import { simplify } from './html/simplify.js';
import { renderMarkdown } from './markdown/markdown.js';
import { sanitize } from './sanitize.js';

export interface Content {
  /** Sanitised, with its URLs as the author wrote them. */
  html: string;
  hashtags: string[];
}

/** Most notes have none of this, and need no tree: any but the plainest tags, or a character given by number. */
const NEEDS_TREE = /<(?!\/?(?:p|br|em|strong|del|code|ul|li|blockquote|a)>|a href="[^"#<>]*">)|&#(?!39;)/;

function clean(html: string, ids: GithubSlugger): string {
  if (!NEEDS_TREE.test(html) && !RIGHT_TO_LEFT.test(html)) return sanitize(html).trim();
  const nodes = simplify(parseHtml(printable(html)), html);
  foldFootnotes(nodes);
  linkAnchors(nodes, ids);
  markDirections(nodes);
  // Markdown puts a paragraph around inline tags, also where they held paragraphs.
  return sanitize(writeHtml(nodes)).replaceAll('<p></p>', '').trim();
}

/** Renders the values of `content`: a string is Markdown, `{html}` is markup. */
export function renderContent(values: Value[]): Content {
  const ids = new GithubSlugger();
  const parts = values.map((value): Content => {
    if (isObject(value) && typeof value.html === 'string') return { html: clean(value.html, ids), hashtags: [] };
    const source = printable(textOf(value));
    const { html, hashtags } = renderMarkdown(source);
    // Whoever posts a script and nothing else wants it read.
    const example = /^\s*<(script|style)\b/i.test(source) ? `<p>${escapeHtml(source.trim())}</p>` : '';
    return { html: clean(html, ids) || example, hashtags };
  });
  return { html: parts.map((part) => part.html).join('\n'), hashtags: parts.flatMap((part) => part.hashtags) };
}

// Compiling the patterns takes as long as a note may, and would send the first real one to a thread.
if (isMainThread)
  for (const word of ['a', '字']) renderContent([`*${word}* [a](/a) #${word} https://a.example/${word}\n\n- ${word}`]);

/** The same with its formulas typeset and its code coloured, and within a deadline. */
export async function renderContentSafely(values: Value[]): Promise<Content> {
  const content = await runGuarded({ module: import.meta.url, run: renderContent }, values).catch((error) => {
    if (!(error instanceof TooComplex)) throw error;
    const advice = 'Look for very deep nesting, or long runs of *, _, [ or > characters.';
    throw new InvalidInput('content', `"content" is too complex to render. ${advice}`);
  });
  let { html } = content;
  if (html.includes('<span class="formula')) html = await (await import('./typesetting.js')).typesetSafely(html);
  if (html.includes('<code class="language-')) html = await (await import('./code-colours.js')).colourCodeSafely(html);
  return { ...content, html };
}
