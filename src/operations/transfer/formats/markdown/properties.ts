import { isWebUrl } from '../../../../base/http/urls.js';
import { at, textAt } from '../../../../core/notes/json-paths.js';
import { isObject, type Properties, textOf, type Value } from '../../../../core/notes/properties.js';
import { plainLine } from '../../../../protocols/feeds/reading/plain.js';
import { mediaValue, propertiesOf } from '../../post.js';
import type { Page } from './page.js';
import type { Site } from './site.js';
import { termsOf } from './terms.js';

/** The Micropub properties that Indiekit keeps in front matter, under any spelling. */
const MICROPUB = `in-reply-to like-of repost-of read-of watch-of listen-of review-of play-of eat-of drink-of
  follow-of quotation-of ate drank item rating best worst read-status progress rewatch rsvp checkin location start end
  syndication`.split(/\s+/);
/** What a link blog's post is about. */
const LINKS = ['link', 'external', 'external-url', 'external-link'];
/** Each theme has its own name for the picture above a post. */
const COVERS =
  `featured featured-image feature-image feature cover cover-image image hero hero-image header-image header-img
  banner header thumbnail`.split(/\s+/);

function media(value: Value): Value {
  if (!isObject(value)) return textOf(value);
  const url =
    ['url', 'value', 'src', 'path', 'image', 'feature', 'overlay_image']
      .map((name) => textAt(value, name))
      .find(Boolean) ?? '';
  return mediaValue({ url, alt: textAt(value, 'alt') });
}

/** One that a folder hands down is the site's stand-in for link previews, and no part of the post. */
function coverOf({ fields, own }: Page): Value | undefined {
  for (const name of COVERS) {
    const [value] = own.list(name).map(media);
    const url = textOf(value);
    if (!/\.\w{3,4}([?#]|$)|^https?:/.test(url) || url.includes('{')) continue;
    fields.get(name);
    return isObject(value)
      ? value
      : mediaValue({ url, alt: fields.text(`${name}-alt`, `${name}-alt-text`, 'image-alt', 'alt') });
  }
  return undefined;
}

/** Indiekit writes JF2, where a nested microformat has a bare type and single values. */
function microformat(value: Value, usual = 'card'): Value {
  const type = textAt(value, 'type');
  if (!isObject(value) || at(value, 'properties')) return value;
  const kebab = (name: string): string => name.replace(/_|(?<=[a-z])(?=[A-Z])/g, '-').toLowerCase();
  const entries = Object.entries(value).filter(([name]) => name !== 'type');
  const properties = Object.fromEntries(
    entries.map(([name, item]) => [
      kebab(name),
      [item].flat().map((inner) => (at(inner, 'type') ? microformat(inner) : inner)),
    ]),
  );
  return { type: [`h-${type.replace(/^h-/, '') || usual}`], properties };
}

/** Who could see it. Every way that a generator or theme has to hide a post counts. */
export function audienceOf({ fields, isPage }: Pick<Page, 'fields' | 'isPage'>, isAside: boolean): Properties {
  const status = fields.text('post-status', 'status').toLowerCase();
  const visibility = fields.text('visibility').toLowerCase();
  const build = fields.inside('build');
  const isUnpublished = [
    fields.yesOrNo('published'),
    fields.yesOrNo('publish'),
    fields.yesOrNo('permalink'),
    fields.yesOrNo('render'),
  ];
  const isDraft =
    fields.flag('draft') ||
    isUnpublished.includes(false) ||
    fields.flag('headless') ||
    /^(never|false|link)$/i.test(build.text('render')) ||
    /^(draft|pending|unpublished|trash)$/.test(status);
  const isPrivate = fields.flag('private') || status === 'private' || fields.text('password') !== '';
  const isUnlisted =
    isAside ||
    ['unlisted', 'hidden', 'hide', 'noindex', 'eleventyExcludeFromCollections'].some((name) => fields.yesOrNo(name)) ||
    (isPage && fields.yesOrNo('sitemap') === false) ||
    /^(never|false)$/i.test(build.text('list')) ||
    /^(hidden|unlisted)$/.test(status);
  // An unknown visibility is passed on, to be refused.
  const stated = visibility !== 'public' && visibility;
  return propertiesOf({
    'post-status': isDraft && 'draft',
    visibility: isPrivate ? 'private' : stated || (isUnlisted && 'unlisted'),
  });
}

/** All that front matter says about a post, other than its dates and who could see it. */
export function describedBy(site: Site, page: Page): Properties {
  const { fields } = page;
  const terms = ['tags', 'tag', 'categories', 'category'].flatMap((name) => termsOf(site, fields, name));
  const bookmarks = fields.list('bookmark-of').map((value) => microformat(value, 'cite'));
  const pin = fields.text('pinned', 'pin', 'sticky', 'top');
  const kept = MICROPUB.map((name) => [
    name,
    fields.list(name).map((value) => microformat(value, /-(of|to)$/.test(name) ? 'cite' : 'card')),
  ]);
  return propertiesOf({
    // Themes put these into the page as HTML.
    name: plainLine(fields.text('title', 'name')),
    summary: plainLine(fields.text('summary', 'subtitle')),
    ...Object.fromEntries(kept),
    'bookmark-of':
      bookmarks.length > 0 ? bookmarks : !page.isPage && LINKS.map((name) => fields.text(name)).find(isWebUrl),
    description: fields.text('description', 'excerpt', 'meta_description'),
    'content-warning': fields.text('content-warning'),
    'location-visibility': fields.text('location-visibility'),
    sensitive: fields.yesOrNo('sensitive') && 'true',
    // Eleventy's starter gathers its posts with a tag.
    category: [...new Set(terms)].filter((term) => site.generator !== 'eleventy' || !/^posts?$/.test(term)),
    photo: [...fields.list('photo'), ...fields.list('photos')].map(media),
    video: fields.list('video').map(media),
    audio: fields.list('audio').map(media),
    featured: coverOf(page),
    pinned: /^(true|yes|[1-9]\d*)$/i.test(pin) && 'true',
    comments: fields.yesOrNo('comments') === false && 'closed',
    'mp-channel': page.isPage && 'pages',
  });
}
