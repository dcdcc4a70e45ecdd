import { isObject, type Properties, textOf, type Value } from '../../../../core/notes/properties.js';
import { mediaValue, propertiesOf } from '../../post.js';
import { at, textAt } from '../../text/json.js';
import type { Fields } from './fields.js';
import type { Site } from './site.js';

/** The Micropub properties that Indiekit keeps in front matter, under any spelling. */
const MICROPUB = 'in-reply-to like-of repost-of bookmark-of rsvp checkin location start end syndication summary';

/** Jekyll parts a line of tags at its spaces. */
export function termsOf(site: Site, fields: Fields, name: string): string[] {
  const value = fields.get(name) ?? fields.inside('taxonomies').get(name);
  const separator = site.generator === 'jekyll' && name.endsWith('s') && !textOf(value).includes(',') ? /\s+/ : ',';
  const terms = typeof value === 'string' ? value.split(separator) : [value ?? []].flat().map(textOf);
  return terms.map((term) => term.trim()).filter(Boolean);
}

function media(value: Value): Value {
  if (!isObject(value)) return textOf(value);
  const url = ['url', 'value', 'src', 'path', 'image'].map((name) => textAt(value, name)).find(Boolean) ?? '';
  return mediaValue({ url, alt: textAt(value, 'alt') });
}

/** Indiekit writes JF2, where a nested microformat has a bare type and single values. */
function microformat(value: Value): Value {
  const type = textAt(value, 'type');
  if (!isObject(value) || at(value, 'properties')) return value;
  const kebab = (name: string): string => name.replace(/_|(?<=[a-z])(?=[A-Z])/g, '-').toLowerCase();
  const entries = Object.entries(value).filter(([name]) => name !== 'type');
  const properties = Object.fromEntries(entries.map(([name, item]) => [kebab(name), [item].flat()]));
  return { type: [`h-${type.replace(/^h-/, '') || 'card'}`], properties };
}

/** Who could see it. Every way that a generator or theme has to hide a post counts. */
export function audienceOf(fields: Fields, isAside: boolean): Properties {
  const status = fields.text('post-status', 'status').toLowerCase();
  const visibility = fields.text('visibility').toLowerCase();
  const build = fields.inside('build');
  const isUnpublished = [fields.yesOrNo('published'), fields.yesOrNo('publish'), fields.yesOrNo('permalink')];
  const isDraft =
    fields.flag('draft') ||
    isUnpublished.includes(false) ||
    fields.flag('headless') ||
    /^(never|false|link)$/i.test(build.text('render')) ||
    /^(draft|pending|unpublished|trash)$/.test(status);
  const isPrivate = fields.flag('private') || status === 'private' || fields.text('password') !== '';
  const isUnlisted =
    isAside ||
    ['unlisted', 'hidden', 'eleventyExcludeFromCollections'].some((name) => fields.yesOrNo(name)) ||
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
export function describedBy(site: Site, fields: Fields): Properties {
  const terms = ['tags', 'tag', 'categories', 'category'].flatMap((name) => termsOf(site, fields, name));
  const cover = fields.get('featured', 'featured-image', 'cover', 'image');
  const kept = MICROPUB.split(' ').map((name) => [name, fields.list(name).map(microformat)]);
  return propertiesOf({
    name: fields.text('title', 'name'),
    ...Object.fromEntries(kept),
    description: fields.text('description', 'excerpt'),
    'content-warning': fields.text('content-warning'),
    'location-visibility': fields.text('location-visibility'),
    sensitive: fields.yesOrNo('sensitive') && 'true',
    // Eleventy's starter gathers its posts with a tag.
    category: [...new Set(terms)].filter((term) => site.generator !== 'eleventy' || !/^posts?$/.test(term)),
    photo: fields.list('photo').map(media),
    video: fields.list('video').map(media),
    audio: fields.list('audio').map(media),
    featured: [cover ?? []]
      .flat()
      .map(media)
      .filter((value) => /\.\w+$/.test(textOf(value))),
  });
}
