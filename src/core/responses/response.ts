export const RESPONSE_TYPES = ['reply', 'like', 'repost', 'bookmark', 'rsvp', 'mention'] as const;
export type ResponseType = (typeof RESPONSE_TYPES)[number];

export const RSVP_ANSWERS = ['yes', 'no', 'maybe', 'interested'] as const;

export const RESPONSE_STATUSES = ['pending', 'approved', 'rejected'] as const;
export type ResponseStatus = (typeof RESPONSE_STATUSES)[number];

/** The ways that a response comes. On the second to the fourth, its service vouches for the account. */
export const WAYS = ['webmention', 'activitypub', 'mastodon', 'bluesky', 'import', 'comment'] as const;
export type Way = (typeof WAYS)[number];

/** In characters. */
export const MAX_REPLY_LENGTH = 2000;

/** What a source page says. All of it is its author's claim. Text that is not known is empty. */
export interface Reading {
  type: ResponseType;
  rsvp: (typeof RSVP_ANSWERS)[number] | null;
  authorName: string;
  authorUrl: string;
  /** The address of their picture. It is stored with the person. */
  authorFace?: string;
  title: string;
  /** Sanitised, once it has been through `cleanReading`. */
  html: string;
  publishedAt: number | null;
  /** The label that its title and words are folded behind. */
  warning?: string;
  /** Other addresses of the same response: its copies, or the original that a bridge shows. */
  aliases?: string[];
  /** The emoji that a like came with: a character, or the `:code:` of a server's own. */
  reaction?: string;
  /** For a mention that shows the note within it. */
  isQuote?: boolean;
  /** The address or id of the response that it answers, under the same note. Empty where it answers the note. */
  inReplyTo?: string;
}

/** A reply, like or other response as plain data. Times are milliseconds since 1970. */
export interface Response extends Reading {
  /** As submitted, like `target`. */
  source: string;
  target: string;
  /** Where the source led. Unlike the author, it cannot be made up, so display and trust go by it. */
  url: string;
  receivedAt: number;
  /** Default: `webmention`. */
  via?: Way;
  /** Its author, as an address of a person. Empty where nobody vouches for one. */
  account?: string;
  /** Another of that person's addresses: see `Profile`. It is stored with the person. */
  authorPage?: string;
  /** Such as `@ada@example.social`. */
  handle?: string;
  /** Its id at its service, by which it is edited or withdrawn. */
  remoteId?: string;
  /** The owner wrote it elsewhere: in a former blog, or with a connected account. */
  isOwn?: boolean;
}

export interface StoredResponse extends Required<Omit<Response, 'authorFace' | 'authorPage'>> {
  id: number;
  noteId: number;
  status: ResponseStatus;
  version: number;
  /** See `ruledDomain`. */
  domain: string;
  approvedAt: number;
}

/** The site that a URL is on: its host and any port, without `www.`. Other scripts stay in Punycode, against look-alikes. */
export function domainOf(url: string): string {
  const { hostname, port } = new URL(url);
  return hostname.replace(/\.+$/, '').replace(/^www\.(?=.+\.)/, '') + (port && `:${port}`);
}

/** Whether it was typed into this site's own form. Nobody vouches for its name or address. */
export function isComment({ via }: Pick<Response, 'via'>): boolean {
  return via === 'comment';
}

/**
 * The domain whose block rejects it. For a comment that is the one which its author typed. It is empty if they typed
 * none, or one whose block would cover this very site.
 */
export function ruledDomain(response: Pick<Response, 'via' | 'url' | 'authorUrl'>): string {
  const domain = domainOf(response.url);
  if (!isComment(response)) return domain;
  const typed = response.authorUrl && domainOf(response.authorUrl);
  return `.${domain}`.endsWith(`.${typed}`) ? '' : typed;
}

/** Likes, reposts and bookmarks show as a name only. */
export function isReaction({ type }: Pick<Reading, 'type'>): boolean {
  return type === 'like' || type === 'repost' || type === 'bookmark';
}

/** Whether a service vouches for it, and not only the page that it is on. */
export function isFromAccount({ account, via = 'webmention' }: Response): boolean {
  return Boolean(account) && via !== 'webmention';
}
