import type { Context } from '../../../base/context.js';
import { isWebUrl } from '../../../base/http/urls.js';
import { escapeHtml, oneLine, shortUrl } from '../../../base/text.js';
import { firstText, isObject, nested, type Properties, textOf, urlOf, type Value, valuesOf } from '../properties.js';
import { href } from './embeds.js';
import { placeHtml } from './places.js';

type Site = Pick<Context, 'db' | 'urls'>;

const RESPONSES = {
  'in-reply-to': 'In reply to',
  'like-of': 'Liked',
  'repost-of': 'Reposted',
  'bookmark-of': 'Bookmarked',
};
/** Apps send these with no content at all, which would otherwise be a blank note. */
const ACTIVITIES = {
  'read-of': 'Read',
  'watch-of': 'Watched',
  'listen-of': 'Listened to',
  'jam-of': 'Listening to',
  'play-of': 'Played',
  'follow-of': 'Followed',
  ate: 'Ate',
  drank: 'Drank',
};
const READ_STATUSES = new Map([
  ['to-read', 'Want to read'],
  ['reading', 'Reading'],
]);
const RSVPS = new Map([
  ['yes', 'Going to'],
  ['no', 'Not going to'],
  ['maybe', 'Might go to'],
  ['interested', 'Interested in'],
]);

const line = (html: string): string => (html ? `<p class="context" dir="auto">${html}</p>` : '');

/** A link to a URL or nested microformat, or only its text where it has no web address. */
function reference(site: Site, property: string, value: Value): string {
  const url = urlOf(value);
  const label = escapeHtml(oneLine(textOf(nested(value, 'name'))) || (isWebUrl(url) ? shortUrl(url) : oneLine(url)));
  const link = isWebUrl(url) && href(site, url);
  return link ? `<a class="u-${property}" ${link}>${label}</a>` : label;
}

function references(site: Site, property: string, values: Value[]): string {
  const shown = values.map((value) => reference(site, property, value));
  return shown.filter(Boolean).join(', ');
}

/** Clients set `location-visibility` to `private`, or to `text` for the name without the position. */
function placeLine(site: Site, properties: Properties, property: string, lead: string): string {
  const visibility = firstText(properties, 'location-visibility').toLowerCase() || 'public';
  if (visibility !== 'public' && visibility !== 'text') return property === 'checkin' ? line('Checked in') : '';
  const html = placeHtml(site, property, valuesOf(properties, property)[0], visibility === 'public');
  return line(html && `${lead} ${html}`);
}

function activityLines(site: Site, properties: Properties): string {
  // Apps that send a summary put this very sentence in it.
  if (firstText(properties, 'summary')) return '';
  const lines = Object.entries(ACTIVITIES).map(([property, lead]) => {
    const things = references(site, property, valuesOf(properties, property));
    const status = property === 'read-of' && READ_STATUSES.get(firstText(properties, 'read-status'));
    return line(things && `${status || lead} ${things}`);
  });
  return lines.join('');
}

/** The lines above a note's content: what it answers, likes, reposts or bookmarks, and where it checks in. */
export function openingLines(site: Site, properties: Properties): string {
  const answer = firstText(properties, 'rsvp').toLowerCase();
  const rsvp = RSVPS.has(answer) ? `<data class="p-rsvp" value="${answer}">${RSVPS.get(answer)}</data>` : '';
  const lines = Object.entries(RESPONSES).map(([property, lead]) => {
    const targets = references(site, property, valuesOf(properties, property));
    if (property === 'in-reply-to' && rsvp) return line(`${rsvp} ${targets || 'an event'}`);
    return line(targets && `${lead} ${targets}`);
  });
  const times = ['start', 'end'].flatMap((name) => {
    const time = escapeHtml(firstText(properties, name));
    return time ? `<time class="dt-${name}" datetime="${time}">${time.replace(/(?<=\d)T/, ' ')}</time>` : [];
  });
  const checkin =
    valuesOf(properties, 'checkin').length > 0 ? placeLine(site, properties, 'checkin', 'Checked in at') : '';
  return lines.join('') + activityLines(site, properties) + line(times.join(' – ')) + checkin;
}

/** The lines below it: where, with whom, and where else it was posted. */
export function closingLines(site: Site, properties: Properties): string {
  const tagged = valuesOf(properties, 'category').filter((value) => isObject(value) || isWebUrl(textOf(value)));
  const people = references(site, 'category', tagged);
  const copies = references(site, 'syndication', valuesOf(properties, 'syndication'));
  const location = valuesOf(properties, 'checkin').length > 0 ? '' : placeLine(site, properties, 'location', 'At');
  return location + line(people && `With ${people}`) + line(copies && `Also on ${copies}`);
}
