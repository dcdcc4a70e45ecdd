import type { Properties, Value } from '../../../../core/notes/properties.js';
import type { Item } from '../../../../protocols/feeds/reading/item.js';
import type { Element } from '../../../../protocols/feeds/reading/xml.js';
import { coverIn, fileName, pictureUrl } from '../../../../protocols/feeds/reading/xml-media.js';
import { mediaLinks } from '../../links.js';
import { mediaValue, propertiesOf } from '../../post.js';

/** An item's photos, video and audio, and the addresses of its other attachments. */
export function mediaOf(item: Item): { media: Properties; documents: string[] } {
  const enclosures = [...new Map(item.enclosures.map((one) => [one.url, one])).values()];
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
  const cover = coverIn(item);
  const url = pictureUrl(cover);
  if (!cover || !url || mediaLinks(shown).some((link) => fileName(link) === fileName(url))) return undefined;
  const hasPictures = shown.photo || /<(img|iframe)\b/i.test(JSON.stringify(shown));
  if (cover.name === 'itunes:image' || !hasPictures) return url;
  onLeftOut(cover.name);
  return undefined;
}
