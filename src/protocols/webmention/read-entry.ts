import { InvalidInput } from '../../base/errors.js';
import { isWebUrl } from '../../base/http/urls.js';
import { DAY_MS } from '../../base/quantities.js';
import { escapeHtml, oneLine } from '../../base/text.js';
import { readDate } from '../../core/notes/dates.js';
import { firstText, isObject, type Properties, textOf, urlOf, valuesOf } from '../../core/notes/properties.js';
import { type Reading, type ResponseType, RSVP_ANSWERS } from '../../core/responses/response.js';
import { aliasesOf } from './aliases.js';
import { findAll, isMicroformat, isSameUrl, type Microformat, type Microformats, respell } from './page.js';

/** In order of precedence. */
const RESPONSES: [string, ResponseType][] = [
  ['repost-of', 'repost'],
  ['like-of', 'like'],
  ['in-reply-to', 'reply'],
  ['bookmark-of', 'bookmark'],
];

function pointsAt(properties: Properties, name: string, url: string): boolean {
  return valuesOf(properties, name)
    .flatMap((value) => (isMicroformat(value) ? [value, ...valuesOf(value.properties, 'url')] : [value]))
    .some((value) => isSameUrl(urlOf(value), url));
}

/** A reply to a reply names both that and the note, or the place of a comment on the note's page. */
function parentOf(properties: Properties, target: string): string {
  const parents = valuesOf(properties, 'in-reply-to').map(urlOf).filter(isWebUrl);
  return parents.findLast((url) => !isSameUrl(url, target) || url.includes('#')) ?? '';
}

export function contentHtml(properties: Properties): string {
  const [content] = [...valuesOf(properties, 'content'), ...valuesOf(properties, 'summary')];
  return isObject(content) && typeof content.html === 'string' ? content.html : escapeHtml(textOf(content));
}

/** The entry that a source stands for: the one that its address names, else the one that has the link, else the only one. */
export function chooseEntry(
  { items }: Microformats,
  url: string,
  target: string,
): { item: Microformat; parent?: Microformat } | undefined {
  const all = [...findAll(items, 'h-entry')];
  // An entry within an entry is what it quotes, or someone else's comment.
  const own = all.filter(({ parent }) => !parent?.type.includes('h-entry'));
  const { hash } = new URL(url);
  const link = `"${escapeHtml(respell(new URL(target).href))}"`;
  const isNamed = ({ item }: { item: Microformat }): boolean =>
    (item.id !== undefined && `#${item.id}` === hash) || pointsAt(item.properties, 'url', url);
  const hasLink = ({ item: { properties } }: { item: Microformat }): boolean =>
    RESPONSES.some(([name]) => pointsAt(properties, name, target)) || respell(contentHtml(properties)).includes(link);
  return (hash ? all : own).find(isNamed) ?? own.find(hasLink) ?? (own.length === 1 ? own[0] : undefined);
}

function publishedAt(properties: Properties): number | null {
  try {
    const { time } = readDate(
      'published',
      firstText(properties, 'published') || firstText(properties, 'updated'),
      'UTC',
    );
    // A day's grace for clocks, and for times that come with no zone.
    return time < Date.now() + DAY_MS ? time : null;
  } catch (error) {
    if (error instanceof InvalidInput) return null;
    throw error;
  }
}

const ELLIPSIS = / ?\[?(…|\.\.\.)\]?$/;
/** A summary this long that the content begins with is its opening, and no label. */
const LONGEST_LABEL = 40;

const lineOf = (properties: Properties, name: string): string => oneLine(firstText(properties, name));

/** A note repeats its content or summary as its name, whole or cut short. Only an article has a title. */
export function titleOf(properties: Properties): string {
  const name = lineOf(properties, 'name');
  const [content, summary] = [lineOf(properties, 'content'), lineOf(properties, 'summary')];
  return name === summary || (content || summary).startsWith(name.replace(ELLIPSIS, '')) ? '' : name;
}

/** The fediverse and its bridges put a content warning in a note's summary. An article's summary is its abstract. */
export function warningOf(properties: Properties): string {
  const [content, summary] = [lineOf(properties, 'content'), lineOf(properties, 'summary')];
  const isCut = ELLIPSIS.test(summary) || summary.length > LONGEST_LABEL || summary === content;
  const isOpening = isCut && content.startsWith(summary.replace(ELLIPSIS, ''));
  const isLabel = /^(cw|tw|cn|content (warning|note)|spoilers?)\b/i.test(summary) || !titleOf(properties);
  return lineOf(properties, 'content-warning') || (content && isLabel && !isOpening ? summary : '');
}

/** A response counts only where it points at the target: a like of some other page is a plain mention of ours. */
export function readEntry(
  { properties }: Microformat,
  source: string,
  target: string,
): Omit<Reading, 'authorName' | 'authorUrl'> {
  const response = RESPONSES.find(([name]) => pointsAt(properties, name, target))?.[1] ?? 'mention';
  const answer = RSVP_ANSWERS.find((word) => word === firstText(properties, 'rsvp').toLowerCase());
  const rsvp = answer && pointsAt(properties, 'in-reply-to', target) ? answer : null;
  return {
    type: rsvp ? 'rsvp' : response,
    rsvp,
    title: titleOf(properties),
    html: contentHtml(properties),
    publishedAt: publishedAt(properties),
    warning: warningOf(properties),
    aliases: aliasesOf(properties, source, target),
    inReplyTo: parentOf(properties, target),
  };
}
