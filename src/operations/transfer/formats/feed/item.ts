import { createHash } from 'node:crypto';
import { hostOf, isWebUrl, withoutScheme } from '../../../../base/http/urls.js';
import type { ReadDate } from '../../../../core/notes/dates.js';
import type { Properties, Value } from '../../../../core/notes/properties.js';
import { addressesOf, baseOf, resolve } from '../../../../protocols/feeds/reading/addresses.js';
import { DATES, type Entry, firstOf, named, UPDATES, unreadIn } from '../../../../protocols/feeds/reading/elements.js';
import { decodeEntities } from '../../../../protocols/feeds/reading/plain.js';
import { childText, type Element } from '../../../../protocols/feeds/reading/xml.js';
import { pathOfLink } from '../../archive/by-name.js';
import { locateMedia, relinked } from '../../links.js';
import { oldPathsOf, type Post, propertiesOf, slugOfPath } from '../../post.js';
import type { Reading } from '../../reading.js';
import type { Place } from '../../report.js';
import type { Feed } from './feed.js';
import { coverOf, enclosuresOf } from './media.js';
import { textsOf } from './text.js';

const UNREAD = 'These elements have no place here, and stay in the file';

function dateIn(reading: Reading, item: Element, names: string[]): ReadDate | undefined {
  const name = names.find((one) => childText(item, one));
  // RSS allows a year of two digits.
  const withCentury = (text: string): string =>
    text.replace(/(?<=\d [a-z]{3} )\d\d(?= )/i, (year) => (+year < 70 ? '20' : '19') + year);
  return name ? reading.date(name, withCentury(childText(item, name))) : undefined;
}

function termsOf(item: Element): string[] {
  return named(item, 'category', 'dc:subject')
    .filter(({ attributes }) => !attributes.scheme?.endsWith('#kind'))
    .map(({ text, attributes }) => attributes.label ?? attributes.term ?? decodeEntities(text).trim())
    .filter((name) => name !== 'Uncategorized');
}

/** RSS writes an author as `ada@example.com (Ada)`. */
function authorsOf(item: Element): string[][] {
  const names = named(item, 'author', 'dc:creator').map((author) => childText(author, 'name') || author.text.trim());
  return names.map((name) => [/^[^\s@]+@\S+ \((.+)\)$/.exec(name)?.[1] ?? name]);
}

function startingFrom(base: string, properties: Properties): Properties {
  return relinked(properties, (link) => (/^(#|[a-z]+:)/i.test(link) ? undefined : resolve(link, base)));
}

export function feedKey(home: string, identity: string): string {
  return `feed:${hostOf(home)}:${withoutScheme(identity)}`;
}

export function readItem(reading: Reading, feed: Feed, entry: Entry, place: Place): Post {
  const { item } = entry;
  const { address, about, related, stated } = addressesOf(item, feed);
  const id = firstOf(item, 'guid', 'id') || stated;
  place.post = address || id || place.post;
  const published = dateIn(reading, item, [...DATES, ...UPDATES]);
  const date = published ?? reading.fileDate(feed.file, place);
  const updated = dateIn(reading, item, UPDATES);
  const { media, documents } = enclosuresOf(item);
  const { title, content, holder, isSummary } = textsOf(entry, [...documents, ...related]);
  if (isSummary)
    reading.report.warn(place, 'The feed holds only a summary of it. Import a full export, or edit the note.');
  const leaveOut = (name: string): void => reading.report.tally(UNREAD, name);
  unreadIn(item).forEach(leaveOut);
  const text = startingFrom(baseOf(feed, item, holder, holder?.children[0]), propertiesOf({ content }));
  const answered = named(item, 'thr:in-reply-to')[0]?.attributes.href ?? '';
  const rest = propertiesOf({
    name: title,
    published: date.text,
    updated: updated && updated.time > date.time && updated.text,
    category: termsOf(item),
    ...media,
    featured: coverOf(item, { ...text, ...media }, leaveOut),
    'bookmark-of': about,
    'in-reply-to': answered,
    sensitive:
      [item, ...named(item, 'media:content')].some((one) => childText(one, 'media:rating') === 'adult') && 'true',
    'post-status': named(item, 'app:control').some((control) => childText(control, 'app:draft') === 'yes') && 'draft',
    visibility: (!published || (answered !== '' && hostOf(answered) !== hostOf(address))) && 'unlisted',
  });
  const properties = { ...startingFrom(baseOf(feed, item), rest), ...text };
  const keyWith = (body: Value): string => {
    const facts = JSON.stringify([published?.time, title, body]);
    return feedKey(feed.home || stated, id || createHash('sha256').update(facts).digest('base64url'));
  };
  return {
    properties,
    slug: slugOfPath(pathOfLink(address)),
    origin: { key: keyWith(content), oldPaths: oldPathsOf(address) },
    // An item with no id is known by its text, which 1.1.0 did not find in every element.
    formerKeys: id ? undefined : [keyWith('')],
    order: date.time,
    files: locateMedia(properties, (link) => feed.files.find(link, 2)),
    formerUrl: [address, feed.home].find(isWebUrl),
    isPartial: true,
    authors: authorsOf(item),
  };
}
