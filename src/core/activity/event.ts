/** Each kind of event, and what its author did. The words go on with the note that it is about, or else end there. */
export const DEEDS = {
  reply: 'replied to',
  comment: 'commented on',
  mention: 'mentioned',
  quote: 'quoted',
  rsvp: 'answered the invitation',
  like: 'liked',
  reaction: 'reacted to',
  repost: 'reposted',
  bookmark: 'bookmarked',
  follow: 'followed you',
  message: 'wrote to you privately',
  report: 'reported this site',
  failure: '',
} as const;

export type EventKind = keyof typeof DEEDS;

/** Events of these kinds share a line for each note. */
export const FOLDS: Partial<Record<EventKind, string>> = {
  like: 'like',
  reaction: 'like',
  repost: 'repost',
  bookmark: 'bookmark',
};

/** Something that happened. It is removed with the note, response or message that it points to. */
export interface NewEvent {
  kind: EventKind;
  /** Names what it tells of, however often and by whichever way that comes: `follow ACCOUNT`. */
  subject: string;
  noteId?: number | null;
  responseId?: number | null;
  messageId?: number | null;
  /** An address of the person who did it, where no response or message names them. */
  account?: string | null;
  /** For a failure: what failed, why, and the page where the owner can see to it. */
  headline?: string;
  detail?: string;
  route?: string;
}

export interface ActivityEvent extends Required<NewEvent> {
  id: number;
  happenedAt: number;
  readAt: number | null;
  /** What it has in common with the others on its line, such as `like-12`. */
  fold: string | null;
  /** 1 for a failure that is over. */
  isMended: number;
}
