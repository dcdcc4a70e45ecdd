import type { Context } from '../../base/context.js';
import { withScreenCopies } from '../../core/media/screen-copies.js';
import { withFormulaSources } from '../../core/notes/formulas.js';
import { expandLinks, previewImage, shownHtml } from '../../core/notes/links.js';
import type { ShownNote } from '../../core/notes/note.js';
import { permalinkUrl } from '../../core/notes/permalinks.js';
import { withAnswered } from '../site/reply-context.js';

/** What a feed says of itself. */
export interface Channel {
  title: string;
  description: string;
  home: string;
  self: string;
  hub: string | undefined;
  language: string;
  author: { name: string; url: string; avatar: string | undefined };
  updated: Date;
}

/** A note as all three formats carry it, with every URL absolute. */
export interface Entry {
  id: string;
  url: string;
  title: string | undefined;
  html: string;
  published: Date;
  updated: Date;
  tags: string[];
  image: string | undefined;
  /** Our own audio and video, whose type and size we know. */
  enclosures: { url: string; type: string; length: number }[];
}

export function entryOf(context: Context, note: ShownNote): Entry {
  const { db, urls } = context;
  const url = permalinkUrl(urls, note);
  const attachments = note.warning ? [] : note.attachments;
  return {
    id: note.guid,
    url,
    title: note.title ?? undefined,
    html: withScreenCopies(db, withFormulaSources(shownHtml(withAnswered(context, note) ?? note, urls, 'elsewhere'))),
    published: new Date(note.publishedAt),
    updated: new Date(Math.max(note.updatedAt, note.publishedAt)),
    tags: note.tags,
    image: previewImage(db, note, urls),
    enclosures: attachments.flatMap(({ kind, url, type, size }) =>
      kind !== 'photo' && type && size ? { url: expandLinks(url, urls), type, length: size } : [],
    ),
  };
}
