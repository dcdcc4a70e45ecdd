import type { Context } from '../../../base/context.js';
import { shorten } from '../../../base/text.js';
import { DEEDS, type EventKind } from '../../../core/activity/event.js';
import { LABEL_LENGTH } from '../../../core/activity/news.js';
import { privateAnswersTo } from '../../../core/answers/private-answers.js';
import { textOfHtml } from '../../../core/notes/reading/text.js';
import { findShownNotes } from '../../../core/notes/store.js';
import { notesReplyingTo } from '../../../core/notes/threads.js';
import { isReachable } from '../../../core/notes/visibility.js';
import { answersTo } from '../../../core/responses/answers.js';
import { currentUrl } from '../../../core/responses/comment-address.js';
import { isEmoji } from '../../../core/responses/emoji.js';
import { kindOf } from '../../../core/responses/events.js';
import { likesOf } from '../../../core/responses/likes.js';
import { kindOfMessage, type StoredMessage } from '../../../core/responses/private-messages.js';
import { domainOf, isComment, isReaction, type StoredResponse } from '../../../core/responses/response.js';
import { faceHtml } from '../../site/faces.js';
import { type NoteLink, noteLink } from '../frame/note-link.js';
import { messageButtons, responseButtons } from './buttons.js';
import { rulesOf } from './rules.js';

const RSVP_DEEDS = { yes: 'is going to', no: 'is not going to', maybe: 'may go to', interested: 'is interested in' };

/** One line of a list, for the view `admin/activity-VIEW`. `id` is what the list is in the order of. */
export interface Row {
  view: 'response' | 'fold' | 'follower' | 'failure';
  id: number;
  isNew: boolean;
  [name: string]: unknown;
}

type Seen = Pick<Row, 'id' | 'isNew'>;

function deedOf({ rsvp, reaction = '' }: StoredResponse | StoredMessage, kind: EventKind): string {
  if (rsvp) return RSVP_DEEDS[rsvp];
  return isEmoji(reaction) ? `reacted ${reaction} to` : DEEDS[kind];
}

/** A draft or an answer in the trash has reached nobody. */
function lastAnswer(context: Context, ids: number[]): NoteLink | undefined {
  const answers = ids.length > 0 ? findShownNotes(context.db, ids).filter(isReachable) : [];
  return noteLink(context, answers.toSorted((one, other) => one.publishedAt - other.publishedAt).at(-1)?.id);
}

function privateAnswer({ db, urls }: Context, { id, account = '', remoteId }: StoredMessage): object | undefined {
  const answer = privateAnswersTo(db, account).findLast(({ parent }) => parent === remoteId);
  if (!answer) return undefined;
  const label = shorten(answer.warning || textOfHtml(answer.html), LABEL_LENGTH);
  return { label, path: urls.path(`/admin/answer?message=${id}`), isLost: answer.problem !== '' };
}

export function responseRow(context: Context, response: StoredResponse, seen: Seen): Row {
  const { db, urls } = context;
  const [note] = isComment(response) ? findShownNotes(db, [response.noteId]) : [];
  const [like] = isReaction(response) ? [] : likesOf(db, response);
  const answerIds = answersTo(db, response.id).map(({ answerId }) => answerId);
  return {
    ...seen,
    view: 'response',
    said: response,
    face: faceHtml(context, response),
    deed: deedOf(response, kindOf(response)),
    note: noteLink(context, response.noteId),
    url: note ? currentUrl(urls, note, response) : response.url,
    rules: rulesOf(db, response.account, response.domain),
    isComment: isComment(response),
    answer: lastAnswer(context, answerIds),
    like: noteLink(context, like?.id),
    buttons: responseButtons(response, like !== undefined),
  };
}

export function messageRow(context: Context, message: StoredMessage, seen: Seen): Row {
  const { db } = context;
  const kind = kindOfMessage(message);
  const [like] = kind === 'mention' ? likesOf(db, message) : [];
  return {
    ...seen,
    view: 'response',
    said: message,
    face: faceHtml(context, message),
    deed: kind === 'mention' ? `${DEEDS.mention} you` : DEEDS[kind],
    about: noteLink(context, message.noteId),
    url: message.url,
    rules: rulesOf(db, message.account ?? '', domainOf(message.url)),
    isMessage: true,
    isPrivate: kind !== 'mention',
    answer:
      privateAnswer(context, message) ??
      lastAnswer(context, notesReplyingTo(db, [message.url, message.remoteId ?? ''])),
    like: noteLink(context, like?.id),
    buttons: messageButtons(message, like !== undefined),
  };
}
