import { hostOf } from '../../../../base/http/urls.js';
import type { Properties, Value } from '../../../../core/notes/properties.js';
import { named, PICTURES, ranked } from '../../../../protocols/feeds/reading/elements.js';
import { childText, type Element } from '../../../../protocols/feeds/reading/xml.js';
import { mediaLinks } from '../../links.js';
import { mediaValue, propertiesOf } from '../../post.js';

function fileName(url: string): string {
  return url.replace(/[?#].*|=[\w-]+$/s, '').replace(/.*\//s, '');
}

/** An item's photos, video and audio, and the addresses of its other attachments. */
export function enclosuresOf(item: Element): { media: Properties; documents: string[] } {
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
  const enclosures = [...new Map(all.map((one) => [one.url, one])).values()].filter(
    ({ url }) => url && hostOf(url).split('.').at(-2) !== 'gravatar',
  );
  const ofKind = (wanted: string): Value[] => enclosures.filter(({ kind }) => kind === wanted).map(mediaValue);
  return {
    media: propertiesOf({ photo: ofKind('image'), video: ofKind('video'), audio: ofKind('audio') }),
    documents: enclosures.filter(({ kind }) => !/^(image|video|audio)$/.test(kind)).map(({ url }) => url),
  };
}

/**
 * The picture that stands for an item, unless the post shows it already.
 * Beside other pictures a thumbnail is most likely a small copy of one, so it is only named.
 */
export function coverOf(item: Element, shown: Properties, onLeftOut: (name: string) => void): string | undefined {
  const [cover] = [item, ...named(item, 'media:content')].flatMap((parent) => ranked(parent, PICTURES));
  const url = cover && (cover.attributes.href ?? cover.attributes.url ?? cover.text.trim());
  if (!url || mediaLinks(shown).some((link) => fileName(link) === fileName(url))) return undefined;
  const hasPictures = shown.photo || /<(img|iframe)\b/i.test(JSON.stringify(shown));
  if (cover.name === 'itunes:image' || !hasPictures) return url;
  onLeftOut(cover.name);
  return undefined;
}
