import type { Context } from '../../../base/context.js';
import { isWebUrl } from '../../../base/http/urls.js';
import { escapeHtml, oneLine, shortUrl } from '../../../base/text.js';
import { type Phrase, siteWords, type Words } from '../../words/words.js';
import { firstText, isObject, type Properties, textOf, valuesOf } from '../properties.js';
import { href } from './addresses.js';
import { type Cite, citeOf } from './cites.js';
import { placeHtml } from './places.js';
import { ratingHtml } from './ratings.js';

type Site = Pick<Context, 'db' | 'urls'>;

/** What the lines of one note are made from. */
interface Source {
  site: Site;
  words: Words;
  properties: Properties;
}

const RESPONSES: Record<string, Phrase> = {
  'in-reply-to': 'inReplyTo',
  'like-of': 'liked',
  'repost-of': 'reposted',
  'bookmark-of': 'bookmarked',
};
/** Apps send these with no content at all, which would otherwise be a blank note. */
const ACTIVITIES: Record<string, Phrase> = {
  'read-of': 'read',
  'watch-of': 'watched',
  'listen-of': 'listenedTo',
  'jam-of': 'listeningTo',
  'play-of': 'played',
  'follow-of': 'followed',
  'review-of': 'reviewed',
  'eat-of': 'ate',
  'drink-of': 'drank',
  ate: 'ate',
  drank: 'drank',
};
const READ_STATUSES = new Map<string, Phrase>([
  ['to-read', 'wantToRead'],
  ['reading', 'reading'],
]);
const RSVPS = new Map<string, Phrase>([
  ['yes', 'going'],
  ['no', 'notGoing'],
  ['maybe', 'mightGo'],
  ['interested', 'interestedIn'],
]);

/** All that a note responds to or tells of. */
export function citesOf(properties: Properties): Cite[] {
  return Object.keys({ ...RESPONSES, ...ACTIVITIES }).flatMap((name) => valuesOf(properties, name).map(citeOf));
}

const line = (html: string): string => html && `<p class="context" dir="auto">${html}</p>`;

function sentence({ words }: Source, phrase: Phrase, what: string): string {
  return line(what && words.html(phrase, { what }));
}

/** A link to a URL or nested microformat, or only its text where it has no web address. */
function reference({ site, words }: Source, property: string, { url, name, author }: Cite): string {
  const shown = (text: string): string => escapeHtml(isWebUrl(text) ? shortUrl(text) : oneLine(text));
  // Of a copy, only the service is of interest.
  const label = escapeHtml(name) || shown(property === 'syndication' && isWebUrl(url) ? new URL(url).origin : url);
  const link = isWebUrl(url) && href(site, url);
  const unlinked = name && property in ACTIVITIES ? `<i class="p-${property}">${label}</i>` : label;
  const what = link ? `<a class="u-${property}" ${link}>${label}</a>` : unlinked;
  return what && author ? words.html('workBy', { what, author: shown(author) }) : what;
}

function references(source: Source, property: string, values = valuesOf(source.properties, property)): string {
  const shown = values.map((value) => reference(source, property, citeOf(value)));
  return shown.filter(Boolean).join(', ');
}

/** Clients set `location-visibility` to `private`, or to `text` for the name without the position. */
function placeLine(source: Source, property: 'checkin' | 'location'): string {
  const { site, words, properties } = source;
  const [place] = valuesOf(properties, property);
  if (place === undefined) return '';
  const visibility = firstText(properties, 'location-visibility').toLowerCase() || 'public';
  if (visibility !== 'public' && visibility !== 'text') {
    return property === 'checkin' ? line(words.html('checkedIn')) : '';
  }
  const html = placeHtml(site, property, place, visibility === 'public');
  return sentence(source, property === 'checkin' ? 'checkedInAt' : 'at', html);
}

/** Sparkles and IndiePass put the whole sentence in `summary`, with how far the owner has got. */
function isToldInSummary({ properties }: Source, property: string): boolean {
  const summary = oneLine(firstText(properties, 'summary'));
  const cites = valuesOf(properties, property).map(citeOf);
  return cites.length > 0 && cites.every(({ name, url }) => (name || url) && summary.includes(name || url));
}

function activityLines(source: Source): string {
  const lines = Object.entries(ACTIVITIES).map(([property, phrase]) => {
    if (isToldInSummary(source, property)) return '';
    const status = property === 'read-of' && READ_STATUSES.get(firstText(source.properties, 'read-status'));
    return sentence(source, status || phrase, references(source, property));
  });
  return lines.join('');
}

/** What a summary names but cannot link to. */
function linksForSummary(source: Source): string {
  const links = Object.keys(ACTIVITIES).flatMap((property) => {
    if (!isToldInSummary(source, property)) return [];
    const linked = valuesOf(source.properties, property).filter((value) => isWebUrl(citeOf(value).url));
    return line(references(source, property, linked));
  });
  return links.join('');
}

function responseLines(source: Source): string {
  const answer = firstText(source.properties, 'rsvp').toLowerCase();
  const rsvp = RSVPS.get(answer);
  const lines = Object.entries(RESPONSES).map(([property, phrase]) => {
    const targets = references(source, property);
    if (property !== 'in-reply-to' || !rsvp) return sentence(source, phrase, targets);
    const said = source.words.html(rsvp, { what: targets || source.words.html('anEvent') });
    return line(`<data class="p-rsvp" value="${answer}"></data>${said}`);
  });
  return lines.join('');
}

/** The lines above a note's content: what it answers, likes, reposts or bookmarks, and where it checks in. */
export function openingLines(site: Site, properties: Properties): string {
  const source = { site, properties, words: siteWords(site.db) };
  const times = ['start', 'end'].flatMap((name) => {
    const time = escapeHtml(firstText(properties, name));
    return time ? `<time class="dt-${name}" datetime="${time}">${time.replace(/(?<=\d)T/, ' ')}</time>` : [];
  });
  return [
    responseLines(source),
    activityLines(source),
    line(ratingHtml(source.words, properties)),
    line(times.join(' – ')),
    placeLine(source, 'checkin'),
  ].join('');
}

/** The lines below it: where, with whom, and where else it was posted. */
export function closingLines(site: Site, properties: Properties): string {
  const source = { site, properties, words: siteWords(site.db) };
  const people = valuesOf(properties, 'category').filter((value) => isObject(value) || isWebUrl(textOf(value)));
  return [
    linksForSummary(source),
    valuesOf(properties, 'checkin').length > 0 ? '' : placeLine(source, 'location'),
    sentence(source, 'with', references(source, 'category', people)),
    sentence(source, 'alsoOn', references(source, 'syndication')),
  ].join('');
}
