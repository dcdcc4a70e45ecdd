import type { Context } from '../../../../base/context.js';
import { privateAnswersTo } from '../../../../core/answers/private-answers.js';
import { findNote } from '../../../../core/notes/store.js';
import { notesReplyingTo } from '../../../../core/notes/threads.js';
import { addressesOf, nameOfAuthor } from '../../../../core/reader/post-addresses.js';
import { shownPost } from '../../../../core/reader/shown/post.js';
import type { Entry } from '../../../../core/reader/timeline.js';
import { federates } from '../../../../core/settings/fediverse.js';
import { noteTurn, privateTurn } from '../../answers/exchange.js';
import { readTyped, type Typed } from '../../answers/form.js';
import type { Turn } from '../../answers/turn.js';
import { isStanding, REACTIONS, type Reaction, reactionsTo } from './reactions.js';
import { actingRoute, type Subject, subjectOf } from './subject.js';
import { blueskyAccountFor, destinationOf } from './ways.js';

export const ACTING_STYLES = ['answers.css', 'acting.css'];

const BUTTONS: Record<Reaction, { label: string; usedLabel: string; hint: string }> = {
  like: { label: 'Like', usedLabel: 'Liked', hint: 'Makes a note on your site that likes this' },
  repost: { label: 'Repost', usedLabel: 'Reposted', hint: 'Makes a public note on your site that reposts this' },
  bookmark: { label: 'Bookmark', usedLabel: 'Bookmarked', hint: 'Makes a public note on your site that links to this' },
};

/** Only a note that others can open tells an author, so a like of a private post could tell nobody. */
export function reactionsFor({ isPrivate }: Subject): readonly Reaction[] {
  return isPrivate ? ['bookmark'] : REACTIONS;
}

/** The post as the words above an answer. Of an article, the title will do. */
export function postTurn(context: Context, entry: Entry): Turn {
  const { publishedAt: time, author, url, title, warning, html, isPrivate } = shownPost(context, entry.post);
  const badge = isPrivate ? { label: 'followers only' } : undefined;
  const said = { title, warning, html: title ? '' : html };
  return { ...said, time, name: nameOfAuthor(entry), handle: author.handle, url, badge, isAnswered: true };
}

/** The owner's answers to it, the oldest first. */
export function ownTurns(context: Context, entry: Entry): Turn[] {
  const { db } = context;
  const { author, key } = entry.post;
  const notes = [...new Set(notesReplyingTo(db, addressesOf(entry)))].flatMap((id) => findNote(db, id) ?? []);
  const inPrivate = author.account ? privateAnswersTo(db, author.account).filter(({ parent }) => parent === key) : [];
  return [
    ...notes.filter(({ state }) => state !== 'deleted').map((note) => noteTurn(context, note)),
    ...inPrivate.map((answer) => privateTurn(context, answer)),
  ].sort((one, other) => one.time - other.time);
}

/** For the view `admin/answer-form`. Undefined if no answer could be sent. */
export function replyForm(context: Context, subject: Subject, typed?: Typed): object | undefined {
  const { entry, address, isPrivate } = subject;
  if (!entry || (isPrivate && !federates(context))) return undefined;
  return {
    ...(typed ?? readTyped({ warning: entry.post.warning })),
    id: `reply-${entry.id}`,
    route: actingRoute('reply', subject),
    name: nameOfAuthor(entry),
    destination: destinationOf(context, { ...entry, post: { ...entry.post, isPrivate } }),
    copy: blueskyAccountFor(context.db, entry.post)?.uid,
    digest: '',
    address,
    isPrivate,
  };
}

/** For the view `admin/reader-acting`, whose forms return to `back`. Undefined for a post that no note can name. */
export function actingView(context: Context, entry: Entry, back: string): object | undefined {
  const subject = subjectOf(entry, back);
  if (!subject.address) return undefined;
  const standing = reactionsTo(context.db, addressesOf(entry)).filter(isStanding);
  const buttons = reactionsFor(subject).map((reaction) => ({
    ...BUTTONS[reaction],
    ...(subject.isPrivate && { hint: 'Makes a private note, which only you can see' }),
    reaction,
    isUsed: standing.some((note) => note.reaction === reaction),
  }));
  return {
    address: subject.address,
    route: actingRoute('react', subject),
    answer: replyForm(context, subject),
    turns: ownTurns(context, entry),
    buttons,
    back,
  };
}
