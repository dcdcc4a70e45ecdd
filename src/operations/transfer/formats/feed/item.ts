import { createHash } from 'node:crypto';
import { hostOf, isWebUrl, withoutScheme } from '../../../../base/http/urls.js';
import type { Properties, Value } from '../../../../core/notes/properties.js';
import { baseOf, resolve } from '../../../../protocols/feeds/reading/addresses.js';
import { type Entry, named } from '../../../../protocols/feeds/reading/elements.js';
import { decodeEntities } from '../../../../protocols/feeds/reading/plain.js';
import { childText, type Element } from '../../../../protocols/feeds/reading/xml.js';
import { xmlItem } from '../../../../protocols/feeds/reading/xml-item.js';
import { pathOfLink } from '../../archive/by-name.js';
import { locateMedia, relinked } from '../../links.js';
import { oldPathsOf, type Post, propertiesOf, slugOfPath } from '../../post.js';
import type { Reading } from '../../reading.js';
import type { Place } from '../../report.js';
import type { Feed } from './feed.js';
import { coverOf, mediaOf } from './media.js';
import { textsOf } from './text.js';
import { unreadIn } from './unread.js';

const UNREAD = 'These elements have no place here, and stay in the file';

function termsOf(item: Element): string[] {
  return named(item, 'category', 'dc:subject')
    .filter(({ attributes }) => !attributes.scheme?.endsWith('#kind'))
    .map(({ text, attributes }) => attributes.label ?? attributes.term ?? decodeEntities(text).trim())
    .filter((name) => name !== 'Uncategorized');
}

function startingFrom(base: string, properties: Properties): Properties {
  return relinked(properties, (link) => (/^(#|[a-z]+:)/i.test(link) ? undefined : resolve(link, base)));
}

export function feedKey(home: string, identity: string): string {
  return `feed:${hostOf(home)}:${withoutScheme(identity)}`;
}

export function readItem(reading: Reading, feed: Feed, entry: Entry, place: Place): Post {
  const element = entry.item;
  const item = xmlItem(entry, feed);
  const { address, about, related, stated, answered } = item;
  const id = item.id || stated;
  place.post = address || id || place.post;
  const [published, updated] = [item.published, item.updated].map((one) => one && reading.date(one.name, one.text));
  const date = published ?? reading.fileDate(feed.file, place);
  const { media, documents } = mediaOf(item);
  const { title, content, isSummary } = textsOf(element, item, [...documents, ...related]);
  if (isSummary)
    reading.report.warn(place, 'The feed holds only a summary of it. Import a full export, or edit the note.');
  const leaveOut = (name: string): void => reading.report.tally(UNREAD, name);
  unreadIn(element).forEach(leaveOut);
  const text = startingFrom(item.base, propertiesOf({ content }));
  const rest = propertiesOf({
    name: title,
    published: date.text,
    updated: updated && updated.time > date.time && updated.text,
    category: termsOf(element),
    ...media,
    featured: coverOf(element, { ...text, ...media }, leaveOut),
    'bookmark-of': about,
    'in-reply-to': answered,
    sensitive: item.isSensitive && 'true',
    'post-status':
      named(element, 'app:control').some((control) => childText(control, 'app:draft') === 'yes') && 'draft',
    visibility: (!published || (answered !== '' && hostOf(answered) !== hostOf(address))) && 'unlisted',
  });
  const properties = { ...startingFrom(baseOf(feed, element), rest), ...text };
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
    authors: item.authors.map(({ name }) => [name]),
  };
}
