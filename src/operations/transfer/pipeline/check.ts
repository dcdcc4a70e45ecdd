import type { Context } from '../../../base/context.js';
import { hostOf, percentDecode } from '../../../base/http/urls.js';
import { shorten, unescapeHtml } from '../../../base/text.js';
import { expandLinks } from '../../../core/notes/links.js';
import type { Note } from '../../../core/notes/note.js';
import { isObject, type Properties, textOf, urlOf, valuesOf } from '../../../core/notes/properties.js';
import { STROKE, textOfHtml } from '../../../core/notes/reading/text.js';
import { MEDIA_FILE, outsideCode, relinked } from '../links.js';
import type { Post } from '../post.js';
import type { LinksBetweenPosts } from './between-posts.js';

export type Shown = Pick<Note, 'html' | 'text'>;

const TEMPLATE_TEXT =
  /\{\{.{1,200}?\}\}|\{%.{1,200}?%\}|\{:[^{}]{1,80}\}|\[[a-z][\w-]*(?: [\w-]+=[^[\]]{1,200}|[ =]https?:[^[\]]{1,200})\]|\[\/[a-z][\w-]*\]|\[gallery\]|<[A-Z]\w*(?: [\w:-]+=[^<>]{1,200}| ?\/)>/;
const NEVER_SHOWN = /<(script|svg|canvas|form|applet)\b[^<>]*>/gi;
/** These become a link, or only dress up a quotation that stays. */
const HARMLESS_SCRIPT =
  /gist\.github\.com|platform\.(twitter|x|instagram)\.com|instagram\.com\/embed|embed\.bsky\.app|\/embed\.js/;
const EMBEDDED = /<(?:iframe|embed|object|img)\b[^<>]*?\s(?:data-)?(?:src|data)\s*=\s*["']?([^\s"'>]+)/gi;
const NOT_WORDS =
  /<(script|style|svg|iframe|object|noscript|form)\b[\s\S]*?(<\/\1>|$(?![\s\S]))|<[^<>]*>|\]\([^()]*\)|!\[[^[\]]*(?=\])|https?:\/\/[^\s<>)]+|^ *\[[^[\]\n]+\]:.*|&#?\w+;/gim;
/** Routes that every site has, whatever notes it holds. */
const OWN_ROUTES =
  /^\/((media|tags|archive)\/.+|(archive|search|tags|photos|feed|rss)\/?|(feed|rss|atom|index)\.(xml|json))?$/;
const MIN_LOST_WORDS = 10;
const MAX_LOST_WORDS = 200;

/** What the author wrote, without code and comments. */
function sourceOf(properties: Properties): string {
  const [content] = valuesOf(properties, 'content');
  let prose = '';
  const gather = (part: string): string => {
    prose += `${part}\n`;
    return part;
  };
  if (isObject(content)) gather(textOf(content.html));
  else outsideCode(textOf(content), gather);
  return prose.replace(/<!--[\s\S]*?(-->|$)/g, '');
}

/** A part of an address that any spelling of it keeps: the longest word of its last segment. */
function markOf(address: string): string {
  const segments = address.replace(/[?#&].*|%[\da-f]{2}/gis, ' ').split('/');
  const words = segments.findLast((segment) => /[a-z\d]/i.test(segment))?.match(/[a-z\d]+/gi) ?? [];
  return words.reduce((longest, word) => (word.length > longest.length ? word : longest), '').toLowerCase();
}

function some(items: string[]): string {
  const distinct = [...new Set(items)];
  const more = distinct.length > 3 ? ` and ${distinct.length - 3} more` : '';
  return (
    distinct
      .slice(0, 3)
      .map((item) => shorten(item, 90))
      .join(', ') + more
  );
}

function missingAddresses(properties: Properties, source: string, html: string): string[] {
  const addresses = [...source.matchAll(EMBEDDED)].map(([, address = '']) => address);
  relinked({ ...properties, content: [source] }, (link) => void addresses.push(link));
  for (const [name, values] of Object.entries(properties)) {
    if (/-of$|^in-reply-to$/.test(name)) addresses.push(...values.map(urlOf));
  }
  const shown = html.toLowerCase();
  // A file that was not in the archive has had its warning.
  const isTold = (address: string): boolean => MEDIA_FILE.test(address) && !URL.canParse(address);
  return addresses.filter(
    (address) =>
      !/^(data:|about:|javascript:|#)/i.test(address) && !isTold(address) && !shown.includes(markOf(address)),
  );
}

/** The first of the author's words that no longer show, where that is more than a few. */
function lostWords(source: string, text: string): string {
  const wordsOf = (prose: string): string[] => prose.toLowerCase().match(/\p{L}{4,}/gu) ?? [];
  const shown = new Set(wordsOf(text));
  const written = wordsOf(source.replace(NOT_WORDS, ' '));
  // Where a script has no spaces, a tag can part what shows as one run.
  const whole = text.toLowerCase();
  const lost = written
    .filter((word) => !shown.has(word))
    .slice(0, MAX_LOST_WORDS)
    .filter((word) => !whole.includes(word));
  return lost.length >= MIN_LOST_WORDS && lost.length >= Math.min(written.length / 10, MAX_LOST_WORDS / 2)
    ? lost.slice(0, 6).join(' ')
    : '';
}

function deadLinks({ urls }: Context, between: LinksBetweenPosts, { formerUrl = '' }: Post, html: string): string[] {
  const links = [...expandLinks(html, urls).matchAll(/<a href="(https?:[^"]*)"/g)].map(([, link = '']) =>
    unescapeHtml(link),
  );
  return links.flatMap((link) => {
    const isHere = hostOf(link) === hostOf(urls.home);
    if ((!isHere && hostOf(link) !== hostOf(formerUrl)) || !URL.canParse(link)) return [];
    // A file that is missing, and a template tag, have their own warnings.
    if (MEDIA_FILE.test(link) || /%7B(%7B|%25|%20)/i.test(link)) return [];
    const url = new URL(link);
    const route = new URL(urls.routeOf(link) ?? url.pathname, link);
    const works = OWN_ROUTES.test(route.pathname) || between.leadsToNote(url) || between.leadsToNote(route);
    return works ? [] : [isHere ? percentDecode(url.pathname) : link];
  });
}

/**
 * Compares a post with the page that it became, whatever its format, and says by cause what did not arrive.
 * `post` has the properties that were stored.
 */
export function faultsOf(
  context: Context,
  between: LinksBetweenPosts,
  post: Post,
  { html, text }: Shown,
): Map<string, string> {
  const source = post.isPlain ? '' : sourceOf(post.properties);
  const faults = new Map<string, string>();
  const missing = missingAddresses(post.properties, source, html);
  if (missing.length > 0)
    faults.set('not shown', `Its page does not show ${some(missing)}. Edit the note to add what is missing.`);
  if (!text && !/<(a|img|video|audio)\b/.test(html))
    faults.set('empty', 'Its page shows no text or media. Edit or delete the note.');
  if (post.isPlain) return faults;

  const leftover = TEMPLATE_TEXT.exec(textOfHtml(html.replace(/<(pre|code)\b[\s\S]*?<\/\1>/g, ' ')))?.[0];
  if (leftover)
    faults.set('template', `A template tag was left as text: ${shorten(leftover, 120)} Edit the note to replace it.`);
  const dropped = [...source.matchAll(NEVER_SHOWN)]
    .filter(([tag, name]) => !HARMLESS_SCRIPT.test(tag) && !html.includes(`&lt;${name}`))
    .map(([tag]) => tag);
  if (dropped.length > 0)
    faults.set('dropped', `Pages here cannot hold ${some(dropped)}. Put a link or picture in its place.`);
  const lost = lostWords(source, text.replaceAll(STROKE, ''));
  if (lost) faults.set('words', `Some of its words do not show ("${lost}"). Look for an unclosed tag in the note.`);
  const dead = deadLinks(context, between, post, html);
  if (dead.length > 0)
    faults.set('dead link', `It links to what did not come in: ${some(dead)}. Edit the link, or add a page there.`);
  return faults;
}
