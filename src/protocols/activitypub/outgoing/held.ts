import type { Db } from '../../../base/db/db.js';
import type { HeldRules } from '../../../base/jobs/job.js';
import { findNote } from '../../../core/notes/store.js';
import { findPost, findStanding, isFederable, livePosts, storeStanding } from '../stored/posts.js';
import { idOf } from '../vocabulary.js';
import type { Message } from './deliveries.js';

const HARMLESS = "A repeat does no harm, unless the site's address has changed.";
const IF_DROPPED = 'If you drop this, it stays there.';

/** By the type of the activity. */
const WORDS: Record<string, [action: string, advice: string]> = {
  Create: ['Deliver the note to the fediverse', HARMLESS],
  Update: ['Deliver an edit to the fediverse', HARMLESS],
  Like: ['Deliver a like to the fediverse', HARMLESS],
  Announce: ['Deliver a boost to the fediverse', HARMLESS],
  Delete: ['Delete the note from the fediverse', `It goes for good, with its likes and boosts. ${IF_DROPPED}`],
  Undo: ['Take back a like, boost, follow or block on the fediverse', IF_DROPPED],
  Follow: ['Ask to follow an account', HARMLESS],
  Block: ['Tell a server that its account is blocked or removed', 'If you drop this, it may go on getting your notes.'],
  Add: ['Pin the note on the fediverse', HARMLESS],
  Remove: ['Unpin the note on the fediverse', HARMLESS],
  Accept: ['Accept a follow or quote on the fediverse', 'If you drop this, the request may stay open there.'],
  Reject: ['Turn away a follower or quote on the fediverse', 'If you drop this, their server may not learn of it.'],
  Move: ['Move your followers to another account', 'Those who move do not come back by themselves.'],
};

function noteIdOf(db: Db, message: Message): number | undefined {
  if ('actor' in message || 'answer' in message) return undefined;
  const post = 'post' in message ? message.post : idOf(message.activity.object).split(/[/#]/).at(-1);
  return findPost(db, post ?? '')?.noteId;
}

export const HELD_DELIVERIES: HeldRules<'deliver-activity'> = {
  describe({ db }, message) {
    if ('actor' in message) return { action: 'Deliver your profile to the fediverse', advice: HARMLESS };
    if ('answer' in message) return { action: 'Deliver a private answer', advice: HARMLESS };
    const [action, advice] = WORDS[message.type] ?? [`Deliver "${message.type}" to the fediverse`, HARMLESS];
    return { noteId: noteIdOf(db, message), action, advice };
  },
};

export const HELD_NOTES: HeldRules<'federate-note'> = {
  describe({ db }, { noteId }) {
    if (!isFederable(findNote(db, noteId))) {
      return { noteId, action: 'Send followers nothing', advice: 'The note is no longer open to readers.' };
    }
    if (livePosts(db, noteId).length > 0) {
      return { noteId, action: 'Send followers an edit', advice: 'They will see what the note says here.' };
    }
    const advice = `${HARMLESS} If you drop this, they get no edits of it either.`;
    return { noteId, action: 'Send the note to your followers', advice };
  },

  /** It becomes a note that is only listed: no edit sends it, and deleting it tells all who may have it. */
  drop({ db }, { noteId }) {
    const standing = findStanding(db, noteId);
    if (standing && livePosts(db, noteId).length === 0) storeStanding(db, noteId, { ...standing, isAnnounced: false });
  },
};
