// A note's lines in the little HTML that all servers keep. Mastodon drops raised text, tables and folds, and Misskey
// also a list's numbers and all markup inside a link or a quotation. So whatever carries meaning is spelled out.
import { isWebUrl, type Urls } from '../../../base/http/urls.js';
import { escapeHtml } from '../../../base/text.js';
import { hashtagOf } from '../../../core/notes/hashtags.js';
import { expandLinks, isSpelledOut } from '../../../core/notes/links.js';
import {
  groupRuns,
  type Line,
  type Link,
  type Mark,
  type Run,
  textOfRuns,
  withTildes,
} from '../../../core/notes/reading/lines.js';
import { isHashtag } from '../../../core/notes/reading/tags.js';
import type { Addressee } from '../stored/posts.js';

interface Surroundings {
  urls: Urls;
  mentions: Addressee[];
}

const TAGS: [Mark, string][] = [
  ['struck', 'del'],
  ['strong', 'strong'],
  ['emphasis', 'em'],
];

/** With the classes by which apps open a hashtag or an account themselves, and show no preview of it. */
function linkHtml(link: Link, runs: Run[], { urls, mentions }: Surroundings): string {
  const [url, label] = [expandLinks(link.url, urls), textOfRuns(runs)];
  const anchor = (href: string, more: string, text: string): string =>
    `<a href="${escapeHtml(href)}"${more}>${escapeHtml(text)}</a>`;
  const mentioned = mentions.find(({ handle }) => handle === label);
  if (mentioned) return anchor(mentioned.url, ' class="u-url mention"', label);
  if (isHashtag(link, label) && hashtagOf(label))
    return anchor(url, ' class="mention hashtag" rel="tag"', hashtagOf(label));
  if (!isWebUrl(url)) return escapeHtml(isSpelledOut(url, label) ? label : `${label} (${url})`);
  // Misskey makes an account's name of any label that begins with `@`.
  return anchor(url, '', label.replace(/^@/, '\u2060@'));
}

function innerHtml(runs: Run[], around: Surroundings): string {
  const parts = groupRuns(runs, ({ link }) => link).flatMap(([link, linked]) => {
    if (link) return linkHtml(link, linked, around);
    return groupRuns(linked, ({ marks }) => marks.includes('code')).map(([isCode, part]) => {
      const html = escapeHtml(textOfRuns(part)).replaceAll('\n', '<br>');
      return isCode ? `<code>${html}</code>` : html;
    });
  });
  return parts.join('');
}

/** A mark that covers only a part of a link is dropped, as it would split the link. */
function markedHtml(runs: Run[], tags: typeof TAGS, around: Surroundings): string {
  const [[mark, tag] = [], ...inner] = tags;
  if (!mark) return innerHtml(runs, around);
  const unmarked = new Set(runs.flatMap(({ link, marks }) => (marks.includes(mark) ? [] : (link ?? []))));
  const parts = groupRuns(runs, ({ link, marks }) => marks.includes(mark) && !(link && unmarked.has(link)));
  return parts
    .map(([isMarked, part]) => {
      const html = markedHtml(!isMarked && mark === 'struck' ? withTildes(part) : part, inner, around);
      return isMarked ? `<${tag}>${html}</${tag}>` : html;
    })
    .join('');
}

function lineHtml({ runs, marker, quotes }: Line, around: Surroundings): string {
  const lead =
    '&gt; '.repeat(Math.max(quotes - 1, 0)) + marker.replace(/^ +/, (indent) => '\u00A0'.repeat(indent.length));
  return lead + markedHtml(quotes > 0 ? withTildes(runs) : runs, TAGS, around);
}

function blockOf({ quotes, isPreformatted, marker }: Line): 'quote' | 'code' | 'text' {
  if (quotes > 0) return 'quote';
  return isPreformatted && !marker ? 'code' : 'text';
}

const WRAPPERS = {
  quote: ['<blockquote><p>', '</p></blockquote>'],
  code: ['<pre><code>', '</code></pre>'],
  text: ['<p>', '</p>'],
} as const;

export function markupOf(lines: Line[], around: Surroundings): string {
  let html = '';
  for (const [at, line] of lines.entries()) {
    const [before, after, block] = [lines[at - 1], lines[at + 1], blockOf(line)];
    const goesOn = (from: Line | undefined, to: Line | undefined): boolean =>
      from !== undefined && to !== undefined && blockOf(from) === blockOf(to) && (block === 'quote' || !to.isParagraph);
    if (!goesOn(before, line)) html += WRAPPERS[block][0];
    else html += (block === 'code' ? '\n' : '<br>').repeat(line.isParagraph ? 2 : 1);
    html += block === 'code' ? escapeHtml(textOfRuns(withTildes(line.runs))) : lineHtml(line, around);
    if (!goesOn(line, after)) html += WRAPPERS[block][1];
  }
  return html;
}
