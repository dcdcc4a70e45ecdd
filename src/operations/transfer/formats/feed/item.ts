import { createHash } from 'node:crypto';
import { isWebUrl } from '../../../../base/http/urls.js';
import { escapeHtml, oneLine } from '../../../../base/text.js';
import type { Value } from '../../../../core/notes/properties.js';
import type { FilesByName } from '../../archive/by-name.js';
import { pathOfLink } from '../../archive/by-name.js';
import { locateMedia, relinked } from '../../links.js';
import { hostOf, mediaValue, oldPathsOf, propertiesOf, slugOfPath, withoutScheme } from '../../post.js';
import type { Outcome, Reading } from '../../reading.js';
import type { Place } from '../../report.js';
import { textAt } from '../../text/json.js';
import { decodeEntities, plainToMarkdown } from '../../text/plain.js';
import { childText, type Element, innerMarkup, parseItem } from '../../text/xml.js';
import { postHtml } from '../wordpress/html.js';

export interface Feed {
  home: string;
  /** What its relative addresses start from, where it says so. */
  base: string;
  files: FilesByName;
}

export const SUMMARY_ONLY = 'The feed holds only a summary of it. Import a full export, or edit the note.';
const CUT_SHORT = /(\[…\]|\[\.\.\.\]|…|\.\.\.|(read more|continue reading)\b.{0,150})\W*$/i;

function named({ children }: Element, ...names: string[]): Element[] {
  return children
    .flatMap((child) => (child.name === 'media:group' ? child.children : child))
    .filter(({ name }) => names.includes(name));
}

function firstOf(item: Element, ...names: string[]): string {
  return names.map((name) => childText(item, name)).find(Boolean) ?? '';
}

/** Atom's text is plain unless it says otherwise. RSS's is HTML, or plain text where it has no tag. */
function bodyOf(xml: string, element: Element | undefined): Value {
  if (!element) return '';
  if (element.children.length > 0) return { html: innerMarkup(xml, element.name) };
  const text = element.text.trim();
  const isAtom = element.name === 'content' || element.name === 'summary';
  const isPlain = isAtom ? !/html/.test(element.attributes.type ?? '') : element.name === 'media:description';
  if (isPlain) return plainToMarkdown([text]);
  return text && { html: /<(p|div|br|pre|li)\b/i.test(text) ? text : postHtml(text, () => []) };
}

function wordsOf(body: Value): string {
  if (typeof body === 'string') return oneLine(body.replace(/\\(?=\W)/g, ''));
  return oneLine(decodeEntities(textAt(body, 'html').replace(/<[^<>]*>/g, '')));
}

function titleOf(xml: string, item: Element): string {
  const [title] = named(item, 'title');
  if (!title) return '';
  if (/html/.test(title.attributes.type ?? '') || title.children.length > 0) {
    return decodeEntities(
      (title.children.length > 0 ? innerMarkup(xml, 'title') : title.text).replace(/<[^<>]*>/g, ''),
    ).trim();
  }
  return (item.name === 'entry' ? title.text : decodeEntities(title.text)).trim();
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

export function readItem(reading: Reading, feed: Feed, xml: string, place: Place): Outcome {
  const item = parseItem(xml);
  const [kind, status] = [kindOf(item), childText(item, 'blogger:status')];
  if (kind !== 'post' && kind !== 'page') {
    reading.report.tally('Entries that are no posts were skipped', kind);
    return 'notAPost';
  }
  if (/TRASH|DELETED/.test(status)) return 'deleted';
  const resolve = (link: string, ...bases: (string | undefined)[]): string =>
    URL.canParse(
      link,
      bases.find((base) => isWebUrl(base ?? '')),
    )
      ? new URL(
          link,
          bases.find((base) => isWebUrl(base ?? '')),
        ).href
      : link;
  const id = firstOf(item, 'guid', 'id') || (item.attributes['rdf:about'] ?? '');
  const alternate = named(item, 'link').find(
    ({ attributes: { rel = 'alternate', href } }) => rel === 'alternate' && href,
  );
  const isGuidLink = isWebUrl(childText(item, 'guid')) && named(item, 'guid')[0]?.attributes.isPermaLink !== 'false';
  const written =
    firstOf(item, 'feedburner:origlink', 'link', 'blogger:filename') ||
    alternate?.attributes.href ||
    (isGuidLink ? id : '');
  const link = written && resolve(written, item.attributes['xml:base'], feed.base, feed.home);
  // In a link blog's feed, the link is what the post is about.
  const ownId = isWebUrl(id) && hostOf(id) === hostOf(feed.home) ? id : '';
  const isBookmark = ownId !== '' && isWebUrl(link) && hostOf(link) !== hostOf(ownId) && isGuidLink;
  const address = isBookmark ? ownId : link;
  place.post = address || id || place.post;

  const field = ['published', 'pubdate', 'dc:date', 'issued', 'updated', 'modified', 'atom:updated'].find((name) =>
    childText(item, name),
  );
  const date = reading.date(field ?? 'pubDate', childText(item, field ?? ''));
  const changed = firstOf(item, 'updated', 'atom:updated');
  const updated = changed ? reading.date('updated', changed) : date;
  const [full] = named(item, 'content:encoded', 'content').filter((one) => bodyOf(xml, one));
  const [short] = named(item, 'description', 'summary', 'itunes:summary', 'media:description');
  const body = bodyOf(xml, full ?? short);
  if (!full && (short?.name === 'summary' || CUT_SHORT.test(wordsOf(body).slice(-300))))
    reading.report.warn(place, SUMMARY_ONLY);
  const title = titleOf(xml, item);
  // A micro-blog's feed makes up titles from the text or the date.
  const isMadeUp =
    title === wordsOf(body) ||
    (/(…|\.\.\.)$/.test(title) && wordsOf(body).startsWith(title.replace(/(…|\.\.\.)$/, '').trimEnd()));
  const enclosures = enclosuresOf(item);
  const ofKind = (wanted: string): Value[] => enclosures.filter((one) => one.kind === wanted).map(mediaValue);
  const files = enclosures.filter((one) => !/^(image|video|audio)$/.test(one.kind)).map(({ url }) => url);
  const content =
    typeof body === 'string'
      ? [body, ...files.map((url) => plainToMarkdown([url]))].filter(Boolean).join('\n\n')
      : {
          html:
            textAt(body, 'html') +
            files
              .map(escapeHtml)
              .map((url) => `<p><a href="${url}">${url}</a></p>`)
              .join(''),
        };
  const isDraft =
    named(item, 'app:control').some((control) => childText(control, 'app:draft') === 'yes') ||
    !/^(LIVE)?$/.test(status);
  const answered = named(item, 'thr:in-reply-to')[0]?.attributes.href ?? '';
  const base = [full?.attributes['xml:base'], item.attributes['xml:base'], feed.base].find((one) =>
    isWebUrl(one ?? ''),
  );
  const given = propertiesOf({
    name: !isMadeUp && title,
    content,
    published: date.text,
    updated: updated.time > date.time && updated.text,
    category: named(item, 'category', 'dc:subject')
      .filter(({ attributes }) => !attributes.scheme?.endsWith('#kind'))
      .map(({ text, attributes }) => attributes.label ?? attributes.term ?? decodeEntities(text).trim())
      .filter((name) => name !== 'Uncategorized'),
    photo: ofKind('image'),
    video: ofKind('video'),
    audio: ofKind('audio'),
    'bookmark-of': isBookmark && link,
    'in-reply-to': answered,
    sensitive:
      [item, ...named(item, 'media:content')].some((one) => childText(one, 'media:rating') === 'adult') && 'true',
    'mp-channel': kind === 'page' && 'pages',
    'post-status': isDraft && 'draft',
    visibility: answered !== '' && hostOf(answered) !== hostOf(address) && 'unlisted',
  });
  const properties = base
    ? relinked(given, (one) => (/^(#|[a-z]+:)/i.test(one) ? undefined : resolve(one, base)))
    : given;
  const identity =
    id ||
    address ||
    createHash('sha256')
      .update(JSON.stringify([date.time, title, content]))
      .digest('base64url');
  return {
    properties,
    slug: slugOfPath(pathOfLink(address)),
    origin: { key: `feed:${hostOf(feed.home || address)}:${withoutScheme(identity)}`, oldPaths: oldPathsOf(address) },
    order: date.time,
    files: locateMedia(properties, (one) => feed.files.find(one, 2)),
    formerUrl: [address, feed.home].find(isWebUrl),
    isPartial: true,
    authors: named(item, 'author', 'dc:creator').map((author) => {
      const name = childText(author, 'name') || author.text.trim();
      return [/^\S+@\S+ \((.+)\)$/.exec(name)?.[1] ?? name];
    }),
  };
}
