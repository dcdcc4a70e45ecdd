import type { Context } from '../../../base/context.js';
import { documentLink } from '../../../core/media/document-link.js';
import { isDocument } from '../../../core/media/formats.js';
import type { MediaFile } from '../../../core/media/store.js';
import { attachmentFor, type FormAttachment, type Looks, looksOf } from '../editor/attachments.js';

export interface Tile extends MediaFile, Looks {
  kind: FormAttachment['kind'] | 'document';
  url: string;
  /** The Markdown for a document, which goes into a note's text. */
  link?: string;
}

/** A file as the library shows it, and as scripts get it. */
export function tileOf(context: Context, file: MediaFile): Tile {
  const attachment = attachmentFor(context, file);
  const tile = { ...file, ...attachment, ...looksOf(context, attachment) };
  return isDocument(file) ? { ...tile, kind: 'document', link: documentLink(context.urls, file) } : tile;
}
