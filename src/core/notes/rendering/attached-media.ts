import type { Context } from '../../../base/context.js';
import { isWebUrl } from '../../../base/http/urls.js';
import { escapeHtml } from '../../../base/text.js';
import { type Attachment, MEDIA_KINDS } from '../note.js';
import { isObject, type Properties, urlOf, type Value, valuesOf } from '../properties.js';
import { attribute, kindOf, locate } from './addresses.js';
import { altOf, attachmentOf, imageAttributes, zoomable } from './embeds.js';
import { playerOrLink, posterOf } from './players.js';

const DATA_IMAGE = /^data:image\/(png|jpeg|gif|webp|avif);base64,[\w+/=]+$/;

interface Embedded {
  /** The picture that heads the note. */
  featured: string;
  /** What follows its content. */
  html: string;
  attachments: Attachment[];
}

/** An app names a poster in the video's own value, or in the note's `poster` if there is only one video. */
function givenPoster(value: Value, properties: Properties): string {
  const [shared] = valuesOf(properties, 'video').length > 1 ? [] : valuesOf(properties, 'poster');
  return urlOf(isObject(value) ? value.poster : undefined) || urlOf(shared);
}

/** The markup for the files in a note's properties, leaving out those that `contentHtml` already shows. */
export function embedMedia(site: Pick<Context, 'db' | 'urls'>, properties: Properties, contentHtml: string): Embedded {
  const attachments: Attachment[] = [];
  const tags = { featured: '', photo: '', other: '' };
  for (const property of [...MEDIA_KINDS, 'attachment', 'featured'] as const) {
    const isFeatured = property === 'featured';
    for (const value of valuesOf(properties, property).slice(0, isFeatured ? 1 : undefined)) {
      const written = urlOf(value);
      const isInline = (isFeatured || property === 'photo') && DATA_IMAGE.test(written);
      const located = isInline ? { url: written } : locate(site, written);
      if (!located) continue;
      // An import keeps the path of a cover that it did not find.
      const isMissing = !located.file && !isInline && !isWebUrl(written);
      if (isFeatured && (isMissing || attachments.some(({ url }) => url === located.url))) continue;

      const kind = property === 'attachment' ? 'document' : kindOf(located, isFeatured ? 'photo' : property);
      const poster = kind === 'video' ? posterOf(site, located, givenPoster(value, properties)) : undefined;
      if (!isInline && kind !== 'document')
        attachments[isFeatured ? 'unshift' : 'push'](attachmentOf(kind, located, poster));
      const address = attribute(kind === 'document' ? 'href' : 'src', located.url);
      if (contentHtml.includes(address)) continue;
      const alt = altOf(value);
      if (kind === 'photo') {
        const name = isFeatured ? 'featured' : 'photo';
        const image = `<img class="u-${name}" ${address} alt="${escapeHtml(alt)}"${imageAttributes(located.file, true)}>`;
        tags[name] += zoomable(site, located, image);
      } else {
        tags.other += playerOrLink(site, kind, located, { alt, poster, isProperty: true });
      }
    }
  }
  return {
    featured: tags.featured && `<div class="photos featured">${tags.featured}</div>`,
    html: (tags.photo && `<div class="photos">${tags.photo}</div>`) + tags.other,
    attachments,
  };
}
