import type { Context } from '../../../base/context.js';
import { isWebUrl } from '../../../base/http/urls.js';
import { escapeHtml, oneLine } from '../../../base/text.js';
import { type Attachment, MEDIA_KINDS } from '../note.js';
import { isObject, type Properties, textOf, urlOf, valuesOf } from '../properties.js';
import { attachmentOf, attribute, imageAttributes, kindOf, locate, playerOrLink, zoomable } from './embeds.js';

const DATA_IMAGE = /^data:image\/(png|jpeg|gif|webp|avif);base64,[\w+/=]+$/;

interface Embedded {
  /** The picture that heads the note. */
  featured: string;
  /** What follows its content. */
  html: string;
  attachments: Attachment[];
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
      if (!isInline && kind !== 'document') attachments[isFeatured ? 'unshift' : 'push'](attachmentOf(kind, located));
      const address = attribute(kind === 'document' ? 'href' : 'src', located.url);
      if (contentHtml.includes(address)) continue;
      const alt = oneLine(isObject(value) ? textOf(value.alt) : '');
      if (kind === 'photo') {
        const name = isFeatured ? 'featured' : 'photo';
        const image = `<img class="u-${name}" ${address} alt="${escapeHtml(alt)}"${imageAttributes(located.file, true)}>`;
        tags[name] += zoomable(site, located, image);
      } else {
        tags.other += playerOrLink(site, kind, located.url, alt, true);
      }
    }
  }
  return {
    featured: tags.featured && `<div class="photos featured">${tags.featured}</div>`,
    html: (tags.photo && `<div class="photos">${tags.photo}</div>`) + tags.other,
    attachments,
  };
}
