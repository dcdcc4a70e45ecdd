import type { Context } from '../../../base/context.js';
import { shortUrl } from '../../../base/text.js';
import { type ActivityEvent, DEEDS } from '../../../core/activity/event.js';
import { authorsInFold, countFold } from '../../../core/activity/lines.js';
import { unreadInFold } from '../../../core/activity/unread.js';
import { findSourceAt } from '../../../core/following/store.js';
import { findPerson } from '../../../core/people/store.js';
import { waitingReactions } from '../../../core/responses/moderation.js';
import { findMessageById } from '../../../core/responses/private-messages.js';
import { domainOf } from '../../../core/responses/response.js';
import { findResponse } from '../../../core/responses/store.js';
import { federates } from '../../../core/settings/fediverse.js';
import { faceHtml } from '../../site/faces.js';
import { noteLink } from '../frame/note-link.js';
import type { Place } from '../responses/place.js';
import { isNew } from '../responses/reading.js';
import { messageRow, type Row, responseRow } from '../responses/row.js';
import { rulesOf } from '../responses/rules.js';

const FACES = 5;

/** A blocked follower is dismissed a moment later, and has no row meanwhile. */
function followerRow(context: Context, event: ActivityEvent, seen: Pick<Row, 'id' | 'isNew'>): Row | undefined {
  const account = event.account ?? '';
  const { name = '', handle = '', url = '' } = findPerson(context.db, account) ?? {};
  const rules = rulesOf(context.db, account, domainOf(account));
  if (rules.rule === 'blocked') return undefined;
  const said = { authorName: name || handle || shortUrl(account), account, handle, receivedAt: event.happenedAt };
  return {
    ...seen,
    view: 'follower',
    said,
    face: faceHtml(context, said),
    deed: DEEDS.follow,
    url: url || account,
    rules,
    ourState: findSourceAt(context.db, 'account', account)?.state,
    mayFollow: federates(context),
  };
}

/** The row of one event. Undefined if what it tells of has just gone. */
export function eventRow(context: Context, event: ActivityEvent, place: Place): Row | undefined {
  const { db } = context;
  const { id, kind, noteId, responseId, messageId } = event;
  const seen = { id, isNew: isNew(event, place) };
  if (kind === 'follow') return followerRow(context, event, seen);
  if (kind === 'failure') {
    return { ...seen, view: 'failure', event, about: noteLink(context, noteId) };
  }
  const response = responseId && findResponse(db, responseId);
  if (response) return responseRow(context, response, seen);
  const message = messageId && findMessageById(db, messageId);
  return message ? messageRow(context, message, seen) : undefined;
}

/** The row of the line whose newest event is `last`. */
export function lineRow(context: Context, last: ActivityEvent, place: Place): Row | undefined {
  const { db } = context;
  const { id, fold, kind, noteId, happenedAt } = last;
  const people = fold ? authorsInFold(db, fold, FACES) : [];
  const [first, second] = people;
  if (!fold || !noteId || !first || !second) return eventRow(context, last, place);
  const { total, withEmoji } = countFold(db, fold);
  const { type } = first;
  return {
    id,
    isNew: isNew(last, place) || unreadInFold(db, fold) > 0,
    view: 'fold',
    ...{ fold, noteId, type, total, happenedAt },
    names: [first, second].map(({ authorName, domain }) => authorName || domain),
    faces: people.map((person) => faceHtml(context, person)),
    deed: DEEDS[withEmoji > 0 ? 'reaction' : kind],
    note: noteLink(context, noteId),
    waiting: waitingReactions(db, { noteId, type }),
  };
}
