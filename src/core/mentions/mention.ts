export const MENTION_TYPES = ['reply', 'like', 'repost', 'bookmark', 'rsvp', 'mention'] as const;
export type MentionType = (typeof MENTION_TYPES)[number];

export const RSVP_ANSWERS = ['yes', 'no', 'maybe', 'interested'] as const;

export const MENTION_STATUSES = ['pending', 'approved', 'rejected'] as const;
export type MentionStatus = (typeof MENTION_STATUSES)[number];

/** What a source page says. All of it is its author's claim. Text that is not known is empty. */
export interface Reading {
  type: MentionType;
  rsvp: (typeof RSVP_ANSWERS)[number] | null;
  authorName: string;
  authorUrl: string;
  title: string;
  /** Sanitised, once it has been through `cleanReading`. */
  html: string;
  publishedAt: number | null;
}

/** A verified Webmention as plain data. Times are milliseconds since 1970. */
export interface Mention extends Reading {
  /** As submitted, like `target`. */
  source: string;
  target: string;
  /** Where the source led. Unlike the author, it cannot be made up, so display and trust go by it. */
  url: string;
  receivedAt: number;
}

export interface StoredMention extends Mention {
  id: number;
  noteId: number;
  status: MentionStatus;
  version: number;
  domain: string;
}

/** The site that a URL is on: its host and any port, without `www.`. Other scripts stay in Punycode, against look-alikes. */
export function domainOf(url: string): string {
  const { hostname, port } = new URL(url);
  return hostname.replace(/\.+$/, '').replace(/^www\.(?=.+\.)/, '') + (port && `:${port}`);
}

/** Likes, reposts and bookmarks show as a name only. */
export function isReaction({ type }: Pick<Reading, 'type'>): boolean {
  return type === 'like' || type === 'repost' || type === 'bookmark';
}
