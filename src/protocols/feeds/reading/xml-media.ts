import { hostOf } from '../../../base/http/urls.js';
import { named, PICTURES, ranked } from './elements.js';
import type { Enclosure } from './item.js';
import { childText, type Element } from './xml.js';

/** What the sizes of one picture have in common. */
export function fileName(url: string): string {
  const [path = ''] = url.split(/[?#]/, 1);
  return path.slice(path.lastIndexOf('/') + 1).replace(/=[\w-]+$/, '');
}

/** `1:02:03`, `62:03` or `3723`. */
function secondsIn(duration: string): number | undefined {
  return duration.split(':', 3).reduce((sum, part) => sum * 60 + Number(part), 0) || undefined;
}

export function pictureUrl(picture: Element | undefined): string {
  return picture ? (picture.attributes.href ?? picture.attributes.url ?? picture.text.trim()) : '';
}

export function coverIn(item: Element): Element | undefined {
  return [item, ...named(item, 'media:content')].flatMap((parent) => ranked(parent, PICTURES))[0];
}

export function enclosuresOf(item: Element): Enclosure[] {
  const links = named(item, 'link').filter(({ attributes }) => attributes.rel === 'enclosure');
  const groups = item.children.filter(({ name }) => name === 'media:group');
  const alternatives = new Set(groups.flatMap((group) => named(group, 'media:content').slice(1)));
  const length = childText(item, 'itunes:duration').slice(0, 20);
  const all = [...named(item, 'enclosure', 'media:content'), ...links].map((element): Enclosure => {
    const { url, href = '', type, medium = '', width, height, duration } = element.attributes;
    return {
      kind: (type || medium).replace(/\/.*/s, ''),
      url: url ?? href,
      alt: childText(element, 'media:description'),
      posterUrl: pictureUrl(named(element, 'media:thumbnail')[0]),
      width: Number(width) || undefined,
      height: Number(height) || undefined,
      seconds: secondsIn(duration ?? length),
      isAlternative: alternatives.has(element),
    };
  });
  // WordPress adds its authors' portraits.
  return all.filter(({ url }) => url && hostOf(url).split('.').at(-2) !== 'gravatar');
}
