import type { PostType } from './post-type.js';
import type { Properties } from './properties.js';
import type { NoteState } from './visibility.js';

export const MEDIA_KINDS = ['photo', 'video', 'audio'] as const;

/** A photo, video or audio file of a note. `url` is in stored form (see `links.ts`). */
export interface Attachment {
  kind: (typeof MEDIA_KINDS)[number];
  url: string;
  /** Known for our own files only. */
  type?: string;
  size?: number;
  /** Of a video that has one, in stored form. */
  poster?: string;
}

/** What pages and feeds need. Times are milliseconds since 1970. */
export interface ShownNote {
  id: number;
  /** Never changes: the note's identity in feeds and exports. */
  guid: string;
  slug: string;
  state: NoteState;
  postType: PostType;
  publishedAt: number;
  updatedAt: number;
  /** Only when the author gave one. */
  title: string | null;
  /** One short line of plain text that stands for the note. */
  excerpt: string;
  /** The label that its text and media are folded behind. Nothing else of them may show unfolded. */
  warning: string | null;
  isPinned: boolean;
  tags: string[];
  attachments: Attachment[];
  /** The whole body: what it responds to, content, media and place. Show it through `expandLinks`. */
  html: string;
}

export interface Note extends ShownNote {
  /** The microformats2 type, such as `h-entry`. */
  type: string;
  /** The source of truth. */
  properties: Properties;
  /** The body as one line of plain text. A second line has what is folded, which may be searched but not shown. */
  text: string;
  /** Counts up with each edit. */
  version: number;
  createdAt: number;
  deletedAt: number | null;
  /** What identifies an imported note at its origin. */
  importKey: string | null;
}
