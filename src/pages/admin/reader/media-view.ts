import type { Context } from '../../../base/context.js';
import { escapeHtml, shortUrl } from '../../../base/text.js';
import { pictureAddress } from '../../../core/reader/pictures/address.js';
import type { Attachment } from '../../../core/reader/post.js';

function lengthOf(seconds = 0): string {
  return seconds >= 60 ? `${Math.round(seconds / 60)} min` : '';
}

/** For the view `admin/reader-media`, without what `html` shows already. Undefined if nothing is left. */
export function mediaView(context: Context, attachments: Attachment[], html: string): object | undefined {
  const all = attachments
    .filter(({ url }) => !html.includes(` src="${escapeHtml(url)}"`))
    .map((file) => ({
      ...file,
      label: file.alt || shortUrl(file.url),
      host: URL.parse(file.url)?.host,
      length: lengthOf(file.seconds),
      picture: pictureAddress(context, file.kind === 'photo' ? file.url : file.posterUrl, 'post'),
      large: file.kind === 'photo' && pictureAddress(context, file.url, 'large'),
    }));
  const [photos, others] = [all.filter(({ kind }) => kind === 'photo'), all.filter(({ kind }) => kind !== 'photo')];
  return all.length > 0
    ? { photos, others, described: all.filter(({ alt, kind }) => alt && kind !== 'file') }
    : undefined;
}
