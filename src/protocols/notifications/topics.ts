import type { Db } from '../../base/db/db.js';
import type { EventKind } from '../../core/activity/event.js';

const MINUTE = 60_000;
/** After so long a lull, a topic starts again with its shortest pause. */
const LULL_MS = 60 * MINUTE;

/**
 * Each topic has messages of its own, so that none waits behind another's flood. These are the minutes of quiet after
 * its first message, its second, and so on.
 */
const PAUSES = {
  talk: [0.5, 1, 2, 5],
  private: [0.5, 1, 2, 5],
  reactions: [1, 5, 30, 180],
  trouble: [1, 5, 30],
};

export type Topic = keyof typeof PAUSES;

/** What the owner can turn on or off. */
export const CHOICES = {
  replies: 'Replies',
  comments: 'Comments',
  mentions: 'Mentions and quotes',
  messages: 'Private messages',
  likes: 'Likes',
  reposts: 'Reposts and bookmarks',
  followers: 'New followers',
  failures: 'Failures and reports',
};

export type Choice = keyof typeof CHOICES;

export const KINDS: Record<EventKind, { topic: Topic; choice: Choice; nouns: [one: string, many: string] }> = {
  reply: { topic: 'talk', choice: 'replies', nouns: ['reply', 'replies'] },
  rsvp: { topic: 'talk', choice: 'replies', nouns: ['RSVP', 'RSVPs'] },
  comment: { topic: 'talk', choice: 'comments', nouns: ['comment', 'comments'] },
  mention: { topic: 'talk', choice: 'mentions', nouns: ['mention', 'mentions'] },
  quote: { topic: 'talk', choice: 'mentions', nouns: ['quote', 'quotes'] },
  message: { topic: 'private', choice: 'messages', nouns: ['private message', 'private messages'] },
  like: { topic: 'reactions', choice: 'likes', nouns: ['like', 'likes'] },
  reaction: { topic: 'reactions', choice: 'likes', nouns: ['reaction', 'reactions'] },
  repost: { topic: 'reactions', choice: 'reposts', nouns: ['repost', 'reposts'] },
  bookmark: { topic: 'reactions', choice: 'reposts', nouns: ['bookmark', 'bookmarks'] },
  follow: { topic: 'reactions', choice: 'followers', nouns: ['new follower', 'new followers'] },
  report: { topic: 'private', choice: 'failures', nouns: ['report', 'reports'] },
  failure: { topic: 'trouble', choice: 'failures', nouns: ['failure', 'failures'] },
};

export function isChosen(db: Db, choice: Choice): boolean {
  return !db.get('SELECT 1 FROM muted_notifications WHERE choice = ?', choice);
}

export function storeChoices(db: Db, chosen: string[]): void {
  db.run('DELETE FROM muted_notifications');
  for (const choice of Object.keys(CHOICES)) {
    if (!chosen.includes(choice)) db.run('INSERT INTO muted_notifications VALUES (?)', choice);
  }
}

export function chosenKinds(db: Db, topic: Topic): EventKind[] {
  return (Object.keys(KINDS) as EventKind[]).filter(
    (kind) => KINDS[kind].topic === topic && isChosen(db, KINDS[kind].choice),
  );
}

export interface Pace {
  /** Until then, what happens is gathered. */
  quietUntil: number;
  /** How many messages there have been since the last lull. */
  run: number;
}

/** After a message that goes at `now`. */
export function nextPace(topic: Topic, { quietUntil, run }: Pace, now: number): Pace {
  const earlier = now > quietUntil + LULL_MS ? 0 : run;
  const minutes = PAUSES[topic][earlier] ?? Math.max(...PAUSES[topic]);
  return { quietUntil: now + minutes * MINUTE, run: earlier + 1 };
}
