import type { Context } from '../../../base/context.js';
import { permalinkUrl } from '../../../core/notes/permalinks.js';
import { findNote } from '../../../core/notes/store.js';
import { cleanResponse, recordResponse } from '../../../core/responses/from-accounts.js';
import { publicLinksOf } from '../outgoing/references.js';
import { isWithdrawn } from '../stored/received.js';
import { type Document, emojiNamesOf, idOf, isPublic, listOf, stringOf, typeOf } from '../vocabulary.js';
import { type Arrival, type Effect, findOwnNote, requireRoom } from './arrival.js';
import { NO_WORDS, originOf } from './reading.js';

/** Misskey sends every reaction as a `Like`, and a plain like as a heart. Akkoma may leave out a code's colons. */
function emojiOf(activity: Document): string {
  const text = stringOf(activity._misskey_reaction) || stringOf(activity.content);
  if (typeOf(activity) === 'Like' && /^\u2764\uFE0F?$/.test(text)) return '';
  return emojiNamesOf(activity).length > 0 ? `:${text.replaceAll(':', '')}:` : text;
}

/** A like, an emoji or a boost. A boost for followers only is none of the public's business. */
export function receiveReaction(context: Context, { id, activity, sender }: Arrival): Effect | undefined {
  const { db, urls } = context;
  const type = typeOf(activity) === 'Announce' ? 'repost' : 'like';
  const note = findOwnNote(context, idOf(activity.object));
  const isAddressed = listOf(activity.to).length + listOf(activity.cc).length > 0;
  if (!note || (type === 'repost' && isAddressed && !isPublic(activity))) return undefined;
  // Who liked a private answer would show who it was for.
  if (note.postType === 'reply' && !publicLinksOf(context, note)) return undefined;
  const origin = originOf(sender, id, sender.url, sender.id);
  const target = permalinkUrl(urls, note);
  const response = cleanResponse({ ...origin, ...NO_WORDS, type, reaction: emojiOf(activity), target });
  return () => {
    if (response && !isWithdrawn(db, sender.id, id) && findNote(db, note.id)) {
      requireRoom(recordResponse(db, note.id, response));
    }
  };
}
