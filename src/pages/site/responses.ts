import type { Context } from '../../base/context.js';
import { notFound } from '../../base/http/errors.js';
import { renderView } from '../../base/http/serving/views.js';
import { noteRoute, type Urls } from '../../base/http/urls.js';
import { escapeHtml } from '../../base/text.js';
import type { ShownAnswer } from '../../core/conversations/answers-below.js';
import { anchorOf } from '../../core/conversations/nodes.js';
import { partRoute, TURNS_PER_PART } from '../../core/conversations/places.js';
import { latestReactions, REACTION_KINDS, type Tally, tallyOf } from '../../core/conversations/tally.js';
import { type Turn, threadOf } from '../../core/conversations/thread.js';
import type { ShownNote } from '../../core/notes/note.js';
import { permalinkRoute } from '../../core/notes/permalinks.js';
import { commentRoute } from '../../core/responses/comment-address.js';
import { isEmoji } from '../../core/responses/emoji.js';
import type { Response } from '../../core/responses/response.js';
import type { SiteSettings } from '../../core/settings/store.js';
import { type Words, wordsIn } from '../../core/words/words.js';
import { countOf } from './counts.js';
import { faceHtml } from './faces.js';
import { turnView } from './turns.js';

/** Of each kind of reaction, the newest. The others are only counted. */
export const MAX_FACES_IN_ROW = 50;

export interface Conversation {
  first: ShownNote;
  answers: ShownAnswer[];
  /** Which part of the thread to show, from 1. */
  part: number;
  takesComments: boolean;
  isForOwner: boolean;
}

/** The picture of a server's own emoji is on that server, so such a reaction shows without it. */
function emojiOf({ reaction = '' }: Response): string {
  return isEmoji(reaction) ? reaction : '';
}

function reactionRows(context: Context, words: Words, noteId: number, tally: Tally): object[] {
  return REACTION_KINDS.filter((kind) => tally[kind] > 0).map((kind) => ({
    property: kind === 'emoji' ? 'reaction' : kind,
    count: countOf(words, tally, kind),
    people: latestReactions(context.db, noteId, kind, MAX_FACES_IN_ROW).map((response) => ({
      response,
      emoji: emojiOf(response),
      face: faceHtml(context, response),
    })),
  }));
}

/** Readers reply with the comment form. The owner answers in the admin, and comes back to this place. */
function replyPath(urls: Urls, { first, part, takesComments, isForOwner }: Conversation, turn: Turn): string {
  const { note, response } = turn;
  if (!isForOwner) return takesComments ? urls.path(commentRoute(note)) + (response ? `?to=${response.id}` : '') : '';
  if (!response || response.isOwn) return '';
  const back = `${partRoute(noteRoute(first.slug), part)}#${anchorOf(turn)}`;
  return urls.path(`/admin/answer?${new URLSearchParams({ response: String(response.id), back })}`);
}

/** The markup for a note's reactions and one part of its thread. It goes inside the note's h-entry. */
export function responsesHtml(context: Context, site: SiteSettings, conversation: Conversation): string {
  const { db, urls } = context;
  const { first, answers, part } = conversation;
  const tally = tallyOf(db, first.id, answers);
  const thread = tally.reply + tally.mention > 0 ? threadOf(db, first, answers) : [];
  const turns = thread.slice((part - 1) * TURNS_PER_PART, part * TURNS_PER_PART);
  if (part > 1 && turns.length === 0) throw notFound();
  if (!Object.values(tally).some(Boolean)) return '';

  const words = wordsIn(site.language);
  const pathOf = (other: number): string => `${urls.path(partRoute(permalinkRoute(first), other))}#responses`;
  return renderView('site/responses', {
    words,
    escapeHtml,
    reactions: part === 1 ? reactionRows(context, words, first.id, tally) : [],
    turns: turns.map((turn, index) => ({
      ...turnView(context, site, turn, turns[index - 1]),
      replyPath: replyPath(urls, conversation, turn),
    })),
    previous: part > 1 && pathOf(part - 1),
    next: thread.length > part * TURNS_PER_PART && pathOf(part + 1),
  });
}
