import type { Context } from '../../../base/context.js';
import { UserError } from '../../../base/errors.js';
import { HttpError } from '../../../base/http/errors.js';
import type { Note } from '../../../core/notes/note.js';
import { permalinkUrl } from '../../../core/notes/permalinks.js';
import { findNote } from '../../../core/notes/store.js';
import { isReachable } from '../../../core/notes/visibility.js';
import { cleanResponse, findByRemoteId, recordResponse } from '../../../core/responses/from-accounts.js';
import { findMessage, recordMessage } from '../../../core/responses/private-messages.js';
import { removeResponse } from '../../../core/responses/store.js';
import { actorUrl } from '../addresses.js';
import { fetchDocument, isPassing } from '../network/documents.js';
import { publicLinksOf } from '../outgoing/references.js';
import { type Account, noteIdAbove } from '../stored/accounts.js';
import { isWithdrawn, markReceived, receivedVersion } from '../stored/received.js';
import { type Document, idOf, idsOf, isDocument, isPublic, listOf, pageOf, typeOf } from '../vocabulary.js';
import { type Arrival, type Effect, findOwnNote, requireOwn, requireRoom } from './arrival.js';
import { NO_WORDS, originOf, timeOf, wordsOf } from './reading.js';

const POST_TYPES = ['Note', 'ChatMessage', 'Article', 'Page', 'Question', 'Image', 'Video', 'Audio', 'Event'];

/** A like or a boost. A boost for followers only is none of the public's business. */
export function receiveReaction(context: Context, { id, activity, sender }: Arrival): Effect | undefined {
  const { db, urls } = context;
  const type = typeOf(activity) === 'Announce' ? 'repost' : 'like';
  const note = findOwnNote(context, idOf(activity.object));
  const isAddressed = listOf(activity.to).length + listOf(activity.cc).length > 0;
  if (!note || (type === 'repost' && isAddressed && !isPublic(activity))) return undefined;
  // Who liked a private answer would show who it was for.
  if (note.postType === 'reply' && !publicLinksOf(context, note)) return undefined;
  const origin = originOf(sender, id, sender.url, sender.id);
  const mention = cleanResponse({ ...origin, ...NO_WORDS, type, target: permalinkUrl(urls, note) });
  return () => {
    if (mention && !isWithdrawn(db, sender.id, id) && findNote(db, note.id)) {
      requireRoom(recordResponse(db, note.id, mention));
    }
  };
}

/** The note that a post answers, itself or further down its thread, or quotes. */
function subjectOf(context: Context, object: Document): { note: Note; type: 'reply' | 'mention' } | undefined {
  for (const parent of idsOf(object.inReplyTo).slice(0, 4)) {
    const above = noteIdAbove(context.db, parent);
    const note = above ? findNote(context.db, above) : findOwnNote(context, parent);
    if (note && isReachable(note)) return { note, type: 'reply' };
  }
  const links = listOf(object.tag).filter((tag) => typeOf(tag) === 'Link');
  const quoted = [object.quote, object.quoteUrl, object.quoteUri, object._misskey_quote, ...links.slice(0, 4)];
  const note = quoted.map((each) => findOwnNote(context, idOf(each))).find(Boolean);
  return note && { note, type: 'mention' };
}

/** A post that is embedded or only named. It must be the sender's own. */
export async function ownPost(context: Context, sender: Account, value: unknown): Promise<Document | undefined> {
  const [given] = listOf(value);
  const id = idOf(given);
  requireOwn(sender, id);
  const object =
    isDocument(given) && given.type
      ? given
      : await fetchDocument(context, id).catch((error) => {
          if (isPassing(error)) throw new HttpError(503, 'The object could not be fetched.');
          if (!(error instanceof UserError)) throw error;
        });
  if (!object || !POST_TYPES.includes(typeOf(object))) return undefined;
  if (idsOf(object.attributedTo).includes(sender.id)) return object;
  throw new HttpError(403, 'The object is not attributed to the actor.');
}

/** Stores or updates a post: as a response if it is public and about a note, and otherwise for the owner alone. */
export function keepPost(context: Context, sender: Account, object: Document, isEdit: boolean): Effect | undefined {
  const { db, urls } = context;
  const id = idOf(object);
  const subject = subjectOf(context, object);
  const isKnown = findMessage(db, sender.id, id) || findByRemoteId(db, sender.id, id).length > 0;
  const isForUs = [object.to, object.cc, object.tag].flatMap(idsOf).includes(actorUrl(urls));
  if (!subject && !isForUs && !isKnown) return undefined;
  const target = subject ? permalinkUrl(urls, subject.note) : urls.home;
  const origin = originOf(sender, id, pageOf(object), id);
  const isOpen = subject && isPublic(object);
  // A message is shown whole, and only a reply is.
  const mention = cleanResponse({ ...origin, ...wordsOf(db, object), type: isOpen ? subject.type : 'reply', target });
  const version = timeOf(object.updated) ?? (isEdit ? Date.now() : 0);

  return () => {
    const seen = receivedVersion(db, sender.id, id);
    if (!mention || (seen !== undefined && (isEdit ? version < seen : version <= seen))) return;
    markReceived(db, sender.id, id, version);
    const noteId = subject && findNote(db, subject.note.id)?.id;
    // What was sent in private stays so, whatever an edit says.
    const shownUnder = isOpen && !findMessage(db, sender.id, id) ? noteId : undefined;
    for (const old of findByRemoteId(db, sender.id, id)) if (old.noteId !== shownUnder) removeResponse(db, old);
    requireRoom(shownUnder ? recordResponse(db, shownUnder, mention) : recordMessage(db, noteId ?? null, mention));
  };
}

export async function receivePost(context: Context, { activity, sender }: Arrival): Promise<Effect | undefined> {
  const object = await ownPost(context, sender, activity.object);
  return object && keepPost(context, sender, object, typeOf(activity) === 'Update');
}
