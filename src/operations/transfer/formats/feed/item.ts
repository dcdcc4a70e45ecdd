import { createHash } from 'node:crypto';
import { isWebUrl } from '../../../../base/http/urls.js';
import type { ReadDate } from '../../../../core/notes/dates.js';
import type { Value } from '../../../../core/notes/properties.js';
import type { ArchiveFile } from '../../archive/archive.js';
import { type FilesByName, pathOfLink } from '../../archive/by-name.js';
import { locateMedia, relinked } from '../../links.js';
import { hostOf, mediaValue, oldPathsOf, propertiesOf, slugOfPath, withoutScheme } from '../../post.js';
import type { Outcome, Reading } from '../../reading.js';
import type { Place } from '../../report.js';
import { decodeEntities } from '../../text/plain.js';
import { childText, type Element, parseItem } from '../../text/xml.js';
import { named, textsOf } from './text.js';

export interface Feed {
  file: ArchiveFile;
  home: string;
  /** What its relative addresses start from, where it says so. */
  base: string;
  files: FilesByName;
}

function firstOf(item: Element, ...names: string[]): string {
  return names.map((name) => childText(item, name)).find(Boolean) ?? '';
}

function resolve(link: string, base: string | undefined): string {
  return link && base && URL.canParse(link, base) ? new URL(link, base).href : link;
}

function enclosuresOf(item: Element): { kind: string; url: string; alt: string }[] {
  const links = named(item, 'link').filter(({ attributes }) => attributes.rel === 'enclosure');
  const all = [...named(item, 'enclosure', 'media:content'), ...links].map((element) => {
    const { url, href = '', type, medium = '' } = element.attributes;
    return {
      kind: (type || medium).replace(/\/.*/s, ''),
      url: url ?? href,
      alt: childText(element, 'media:description'),
    };
  });
  // WordPress adds its authors' portraits.
  return [...new Map(all.map((one) => [one.url, one])).values()].filter(
    ({ url }) => url && hostOf(url).split('.').at(-2) !== 'gravatar',
  );
}

/** Blogger's export is an Atom feed that holds comments, settings and drafts too. */
function kindOf(item: Element): string {
  const kinds = named(item, 'category').filter(({ attributes }) => attributes.scheme?.endsWith('#kind'));
  return (childText(item, 'blogger:type') || kinds[0]?.attributes.term?.replace(/.*#/, '') || 'post').toLowerCase();
}

/** In a link blog's feed, the link is what the post is about, and the guid is where it was. */
function addressesOf(item: Element, feed: Feed): { address: string; about?: string } {
  const [guid] = named(item, 'guid').filter(
    ({ text, attributes }) => isWebUrl(text.trim()) && attributes.isPermaLink !== 'false',
  );
  const own = guid?.text.trim() ?? '';
  const alternate = named(item, 'link').find(
    ({ attributes: { rel = 'alternate', href } }) => rel === 'alternate' && href,
  );
  const written = firstOf(item, 'feedburner:origlink', 'link', 'blogger:filename') || alternate?.attributes.href || own;
  const link = resolve(written, item.attributes['xml:base'] ?? (feed.base || feed.home));
  return own && hostOf(own) === hostOf(feed.home) && hostOf(link) !== hostOf(own)
    ? { address: own, about: link }
    : { address: link };
}

function dateIn(reading: Reading, item: Element, ...names: string[]): ReadDate | undefined {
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

export function readItem(reading: Reading, feed: Feed, xml: string, place: Place): Outcome {
  const item = parseItem(xml);
  const [kind, status] = [kindOf(item), childText(item, 'blogger:status')];
  if (kind !== 'post' && kind !== 'page') {
    reading.report.tally('Entries that are no posts were skipped', kind);
    return 'notAPost';
  }
  if (/TRASH|DELETED/.test(status)) return 'deleted';
  const { address, about } = addressesOf(item, feed);
  const id = firstOf(item, 'guid', 'id') || address;
  place.post = address || id || place.post;
  const stated = dateIn(
    reading,
    item,
    'published',
    'pubdate',
    'dc:date',
    'issued',
    'updated',
    'modified',
    'atom:updated',
  );
  const date = stated ?? reading.fileDate(feed.file, place);
  const updated = dateIn(reading, item, 'updated', 'atom:updated');
  const enclosures = enclosuresOf(item);
  const ofKind = (wanted: string): Value[] => enclosures.filter((one) => one.kind === wanted).map(mediaValue);
  const documents = enclosures.filter((one) => !/^(image|video|audio)$/.test(one.kind)).map(({ url }) => url);
  const { title, content, isSummary } = textsOf(xml, item, documents);
  if (isSummary)
    reading.report.warn(place, 'The feed holds only a summary of it. Import a full export, or edit the note.');
  const isDraft =
    named(item, 'app:control').some((control) => childText(control, 'app:draft') === 'yes') ||
    !/^(LIVE)?$/.test(status);
  const answered = named(item, 'thr:in-reply-to')[0]?.attributes.href ?? '';
  const given = propertiesOf({
    name: title,
    content,
    published: date.text,
    updated: updated && updated.time > date.time && updated.text,
    category: termsOf(item),
    photo: ofKind('image'),
    video: ofKind('video'),
    audio: ofKind('audio'),
    'bookmark-of': about,
    'in-reply-to': answered,
    sensitive:
      [item, ...named(item, 'media:content')].some((one) => childText(one, 'media:rating') === 'adult') && 'true',
    'mp-channel': kind === 'page' && 'pages',
    'post-status': isDraft && 'draft',
    visibility: (!stated || (answered !== '' && hostOf(answered) !== hostOf(address))) && 'unlisted',
  });
  const base =
    [...named(item, 'content'), item].map(({ attributes }) => attributes['xml:base']).find(Boolean) ?? feed.base;
  const properties = relinked(given, (link) => (/^(#|[a-z]+:)/i.test(link) ? undefined : resolve(link, base)));
  const identity =
    id ||
    createHash('sha256')
      .update(JSON.stringify([stated?.time, title, content]))
      .digest('base64url');
  return {
    properties,
    slug: slugOfPath(pathOfLink(address)),
    origin: { key: `feed:${hostOf(feed.home || address)}:${withoutScheme(identity)}`, oldPaths: oldPathsOf(address) },
    order: date.time,
    files: locateMedia(properties, (link) => feed.files.find(link, 2)),
    formerUrl: [address, feed.home].find(isWebUrl),
    isPartial: true,
    authors: authorsOf(item),
  };
}
