import type { Context } from '../../../base/context.js';
import { fields } from '../../../base/http/serving/fields.js';
import { oneLine } from '../../../base/text.js';
import { rareCodecOf } from '../../../core/media/codecs.js';
import { documentLink } from '../../../core/media/document-link.js';
import { isDocument } from '../../../core/media/formats.js';
import { findMediaByUrl, type MediaFile } from '../../../core/media/store.js';
import { expandLinks, storedUrl } from '../../../core/notes/links.js';
import { type Attachment, MEDIA_KINDS } from '../../../core/notes/note.js';
import { isObject, type Properties, textOf, urlOf, type Value, valuesOf } from '../../../core/notes/properties.js';

type Kind = Attachment['kind'];

export interface FormAttachment {
  kind: Kind;
  url: string;
  alt: string;
}

function fromValue(kind: Kind, value: Value): FormAttachment {
  return { kind, url: oneLine(urlOf(value)), alt: oneLine(isObject(value) ? textOf(value.alt) : '') };
}

export function attachmentsOf(properties: Properties): FormAttachment[] {
  const all = MEDIA_KINDS.flatMap((kind) => valuesOf(properties, kind).map((value) => fromValue(kind, value)));
  return all.filter(({ url }) => url);
}

/** The rows of a form in the order of their Position fields, without those whose Remove box is ticked. */
export function attachmentsIn(body: unknown): FormAttachment[] {
  const [kinds, alts, positions] = [
    fields(body, 'media_kind'),
    fields(body, 'media_alt'),
    fields(body, 'media_position'),
  ];
  const removed = new Set(fields(body, 'media_remove'));
  const rankOf = (row: number): number => {
    const wanted = (Number(positions[row]) || row + 1) - 1;
    // A row that is moved passes the one that had its new position.
    return wanted + Math.sign(wanted - row) / 2;
  };
  const rows = [...fields(body, 'media_url').entries()].sort(([one], [other]) => rankOf(one) - rankOf(other));
  return rows.flatMap(([row, url]) => {
    const kind = MEDIA_KINDS.find((name) => name === kinds[row]) ?? 'photo';
    return removed.has(url) || !oneLine(url) ? [] : { kind, url: oneLine(url), alt: oneLine(alts[row] ?? '') };
  });
}

/** A file whose Remove box is ticked also leaves the text. */
export function withoutRemoved(content: string, body: unknown): string {
  const removed = new Set(fields(body, 'media_remove'));
  if (removed.size === 0) return content;
  return content.replace(/!\[[^[\]\n]*\]\(([^\s()]+)\)|<img src="([^"<>]+)"[^<>]*>/g, (image, inMarkdown, inHtml) =>
    removed.has(inMarkdown ?? inHtml) ? '' : image,
  );
}

export function attachmentFor({ urls }: Context, file: MediaFile): FormAttachment {
  const kind = MEDIA_KINDS.find((name) => file.type.startsWith(name)) ?? 'photo';
  return { kind, url: urls.media(file.name), alt: '' };
}

/** A PDF becomes a link in the text, and any other file a row. */
export function attachFiles(
  context: Context,
  form: { content: string; attachments: FormAttachment[] },
  files: (MediaFile & { filename?: string })[],
): void {
  for (const file of files) {
    if (isDocument(file))
      form.content = `${form.content.trimEnd()}\n\n${documentLink(context.urls, file)}`.replace(/^\n+/, '');
    else form.attachments.push(attachmentFor(context, file));
  }
}

/** The new values of one property. A file that stays keeps whatever else an app had said about it. */
export function mediaValues(kind: Kind, rows: FormAttachment[], properties: Properties): Value[] {
  const former = new Map(valuesOf(properties, kind).map((value) => [fromValue(kind, value).url, value]));
  return rows.map(({ url, alt }) => {
    const value = former.get(url) ?? url;
    if (fromValue(kind, value).alt === alt) return value;
    return isObject(value) ? { ...value, alt } : { value, alt };
  });
}

/** The address of a small copy of a photo, or of a video's poster. Empty for other media, and for what a page cannot show. */
export function thumbnail({ db, urls }: Context, { kind, url }: Pick<Attachment, 'kind' | 'url'>): string {
  const file = findMediaByUrl(db, url);
  if (file?.poster) return urls.path(`/media/${file.poster.name}`);
  if (kind !== 'photo' || file?.type.startsWith('image/') === false) return '';
  if (file) return urls.path(`/media/${(file.variants[0] ?? file).name}`);
  return url.startsWith('data:image/') ? url : expandLinks(storedUrl(url, urls) ?? '', urls);
}

/** What the admin shows of a file, beside what a form holds of it. */
export interface Looks {
  thumbnail: string;
  /** The name of a codec that many browsers lack. */
  rareCodec: string;
  /** The path of a video of ours that has no poster yet, for a script to take one. */
  lacksPoster: string;
}

export function looksOf(context: Context, attachment: FormAttachment): Looks {
  const file = attachment.kind === 'audio' ? undefined : findMediaByUrl(context.db, attachment.url);
  return {
    thumbnail: thumbnail(context, attachment),
    rareCodec: rareCodecOf(file) ?? '',
    lacksPoster: file?.type.startsWith('video/') && !file.poster ? context.urls.path(`/media/${file.name}`) : '',
  };
}
