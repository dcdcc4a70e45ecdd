import type { HeldRules } from '../../base/jobs/job.js';
import { shortUrl } from '../../base/text.js';
import { findNote } from '../../core/notes/store.js';
import { notifiedTargets, recordNotified, showsLinkTo } from './targets.js';

export const HELD_WEBMENTIONS: HeldRules<'send-webmention'> = {
  describe({ db }, { noteId, target, heardAs }) {
    const note = findNote(db, noteId);
    if (note && showsLinkTo(note, target)) {
      return {
        noteId,
        action: `Send a Webmention to ${shortUrl(target)}`,
        advice: "A repeat does no harm, unless the site's address has changed: that page may then show the note twice.",
      };
    }
    if (!heardAs && !notifiedTargets(db, noteId).has(target)) {
      const advice = 'The link is gone. If that page heard of the note after the backup, it may go on showing it.';
      return { noteId, action: `Send nothing to ${shortUrl(target)}`, advice };
    }
    return {
      noteId,
      action: `Tell ${shortUrl(target)} that the link to it is gone`,
      advice: 'If you drop this, that page may go on showing the note.',
    };
  },

  /** The target may have heard of the note, and then has to hear when it is deleted. */
  drop({ db }, { noteId, target }) {
    const note = findNote(db, noteId);
    if (note && showsLinkTo(note, target) && !notifiedTargets(db, noteId).has(target)) recordNotified(db, note, target);
  },
};
