import type { Context } from '../../../base/context.js';
import { UserError } from '../../../base/errors.js';
import { HttpError } from '../../../base/http/errors.js';
import { permalinkUrl } from '../../../core/notes/permalinks.js';
import { findNote } from '../../../core/notes/store.js';
import { cleanResponse, findByRemoteId, recordResponse } from '../../../core/responses/from-accounts.js';
import {
  findMessage,
  isPublicMessage,
  recordMessage,
  removeMessagesWhere,
} from '../../../core/responses/private-messages.js';
import { removeResponse } from '../../../core/responses/store.js';
import { actorUrl } from '../addresses.js';
import { fetchDocument, isPassing } from '../network/documents.js';
import type { Account } from '../stored/accounts.js';
import { markReceived, receivedVersion } from '../stored/received.js';
import { type Document, idOf, idsOf, isDocument, isPublic, listOf, pageOf, typeOf } from '../vocabulary.js';
import { type Arrival, type Effect, requireOwn, requireRoom } from './arrival.js';
import { placeOf, placeRepliesTo } from './placing.js';
import { originOf, timeOf, wordsOf } from './reading.js';
import { wantPost } from './wanted-posts.js';

export const POST_TYPES = ['Note', 'ChatMessage', 'Article', 'Page', 'Question', 'Image', 'Video', 'Audio', 'Event'];

/** A post that is embedded or only named. It must be the sender's own. */
export async function ownPost(context: Context, sender: Account, value: unknown): Promise<Document | undefined> {
  const [given] = listOf(value);
  const id = idOf(given);
  requireOwn(sender, id);
  const object =
    isDocument(given) && given.type
      ? given
      : await fetchDocument(context, id).catch((error) => {
          if (isPassing(error)) throw new HttpError(503, 'The object could not be fetched.', { cause: error });
          if (!(error instanceof UserError)) throw error;
        });
  if (!object || !POST_TYPES.includes(typeOf(object))) return undefined;
  if (idsOf(object.attributedTo).includes(sender.id)) return object;
  throw new HttpError(403, 'The object is not attributed to the actor.');
}

/** Stores or updates a post: as a response if it is public and about a note, and otherwise for the owner alone. */
export function keepPost(context: Context, sender: Account, post: Document, isEdit: boolean): Effect | undefined {
  const { db, urls } = context;
  const [id, account] = [idOf(post), sender.id];
  const place = placeOf(context, account, post);
  const isForUs = [post.to, post.cc, post.tag].flatMap(idsOf).includes(actorUrl(urls));
  if (!place && !isForUs && !findMessage(db, account, id)) return undefined;
  // A message is shown whole, and only a reply is.
  const isQuote = isPublic(post) && place?.isQuote === true;
  const response = cleanResponse({
    ...originOf(sender, id, pageOf(post), id),
    ...wordsOf(context, post),
    type: isQuote ? 'mention' : 'reply',
    isQuote,
    inReplyTo: idsOf(post.inReplyTo).find((parent) => urls.routeOf(parent) === undefined),
    target: place ? permalinkUrl(urls, place.note) : urls.home,
  });
  const version = timeOf(post.updated) ?? (isEdit ? Date.now() : 0);

  return () => {
    const seen = receivedVersion(db, account, id);
    if (!response || (seen !== undefined && (isEdit ? version < seen : version <= seen))) return;
    markReceived(db, account, id, version);
    const noteId = place && findNote(db, place.note.id)?.id;
    const earlier = findMessage(db, account, id);
    // What was sent in private stays so, whatever an edit says.
    const isOpen = isPublic(post) && (!earlier || isPublicMessage(earlier));
    const shownUnder = isOpen ? noteId : undefined;
    for (const old of findByRemoteId(db, account, id)) if (old.noteId !== shownUnder) removeResponse(db, old);
    if (shownUnder) {
      if (earlier) removeMessagesWhere(db, 'id = :id', earlier);
      requireRoom(recordResponse(db, shownUnder, response));
      placeRepliesTo(context, id);
    } else {
      const awaits = (isOpen && idOf(post.inReplyTo)) || undefined;
      requireRoom(recordMessage(db, noteId ?? null, { ...response, awaits, isPublic: isOpen }));
      if (awaits) wantPost(context, awaits);
    }
  };
}

export async function receivePost(context: Context, { activity, sender }: Arrival): Promise<Effect | undefined> {
  const object = await ownPost(context, sender, activity.object);
  return object && keepPost(context, sender, object, typeOf(activity) === 'Update');
}
