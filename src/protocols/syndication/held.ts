import type { HeldRules } from '../../base/jobs/job.js';
import { findNote } from '../../core/notes/store.js';
import { isWanted } from './answers.js';
import { findCopy, removeCopy } from './copies.js';
import { listTargets } from './targets.js';

const UNKNOWN_POST = 'A copy from after the backup can be edited or deleted only there.';

export const HELD_COPIES: HeldRules<'copy-note'> = {
  describe({ db }, { copy: id, account, note: noteId }) {
    const name = listTargets(db).find(({ uid }) => uid === account)?.name ?? account;
    const [copy, note] = [findCopy(db, id), findNote(db, noteId ?? 0)];
    const isDue = copy && isWanted(db, copy, note);
    const held = (action: string, advice: string) => ({
      noteId: note?.id,
      action,
      advice,
      url: copy?.post?.url || account,
    });
    if (isDue && copy.post) return held(`Update the copy on ${name}`, 'The copy will say what the note says here.');
    if (isDue) {
      const advice = 'If it has been posted already, sending posts it a second time.';
      return held(`Post a copy on ${name}`, `${advice} ${UNKNOWN_POST}`);
    }
    if (copy?.post || copy?.attempt) {
      return held(`Delete the copy on ${name}`, 'The post goes for good, with its likes. If you drop this, it stays.');
    }
    return held(`Make no copy on ${name}`, `The note no longer asks for one, so nothing is sent. ${UNKNOWN_POST}`);
  },

  /** The choice of the account goes, or the note's next edit would post the copy. */
  drop({ db }, { copy: id }) {
    if (!findCopy(db, id)?.post) removeCopy(db, id);
  },
};
