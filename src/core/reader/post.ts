import type { SourceKind } from '../following/source.js';

/** Text that is not known is empty, here and below. A picture's address is on another host, so no page may load it. */
export interface Author {
  /** The lasting id of their account. Empty for a feed's author, for whom nobody vouches. */
  account: string;
  name: string;
  handle: string;
  url: string;
  faceUrl: string;
}

export interface Attachment {
  kind: 'photo' | 'video' | 'audio' | 'file';
  url: string;
  alt: string;
  /** The picture that stands for a video or an episode. */
  posterUrl?: string;
  width?: number;
  height?: number;
  seconds?: number;
}

export interface Poll {
  options: { name: string; votes: number }[];
  /** How many people voted, where each may choose several. */
  voters?: number;
  endsAt?: number;
}

/** What a post answers or quotes. It has no `post` if that could not be had, or has been deleted. */
export interface Cited {
  url: string;
  /** It cites nothing itself. */
  post?: Post;
}

/** Somebody else's post, from a feed or an account. Times are milliseconds since 1970. */
export interface Post {
  from: SourceKind;
  /** What it is known by: its id at its server, or within its feed. */
  key: string;
  /** Its page for people. */
  url: string;
  author: Author;
  title: string;
  /** Safe to store once the post has been through `cleanPost`. */
  html: string;
  publishedAt: number;
  /** Not everybody may read it, so none of it may reach a public page. */
  isPrivate: boolean;
  attachments: Attachment[];
  /** What its relative addresses start from, if not from its page. `cleanPost` resolves them, and drops this. */
  base?: string;
  editedAt?: number;
  language?: string;
  /** The label that it is folded behind. */
  warning?: string;
  /** Its media are folded, even without a warning. */
  isSensitive?: boolean;
  /** The picture that stands for an article. */
  coverUrl?: string;
  /** The page that it is about, in a link blog or a forum. */
  link?: string;
  poll?: Poll;
  parent?: Cited;
  quote?: Cited;
  /** The pictures for the `:codes:` in its text and its author's name, by code without the colons. */
  emoji?: Record<string, string>;
}
