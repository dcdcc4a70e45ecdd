import type { Kind, Tally } from '../../core/conversations/tally.js';
import type { Phrase, Words } from '../../core/words/words.js';

const PHRASES: Record<Kind, Phrase> = {
  reply: 'replies',
  mention: 'mentions',
  like: 'likes',
  emoji: 'reactions',
  repost: 'reposts',
  bookmark: 'bookmarks',
};

export function countOf(words: Words, tally: Tally, kind: Kind): string {
  return words.count(PHRASES[kind], tally[kind]);
}

/** Such as "2 replies · 5 likes". Empty for a note with no response. */
export function countsOf(words: Words, tally: Tally): string {
  const kinds = (Object.keys(PHRASES) as Kind[]).filter((kind) => tally[kind] > 0);
  return kinds.map((kind) => countOf(words, tally, kind)).join(' · ');
}
