import type { Context } from '../../../base/context.js';
import type { Db } from '../../../base/db/db.js';
import { findJob } from '../../../base/jobs/store.js';
import type { Note } from '../../../core/notes/note.js';
import { isListed } from '../../../core/notes/visibility.js';
import { type Copy, copiesOf, countFailedCopies } from '../../../protocols/syndication/copies.js';
import { listTargets, namedTargets, SERVICE_NAMES, type Target } from '../../../protocols/syndication/targets.js';
import type { PreviewedNote } from './copy-previews.js';
import type { NoteForm } from './form.js';

/** The accounts that are ticked for a new note. */
export function usualCopies(db: Db): string[] {
  return listTargets(db).flatMap(({ uid, isDefault }) => (isDefault ? uid : []));
}

/** An account that a note named before it was connected is not ticked, so that saving does not copy it unasked. */
export function chosenCopies(db: Db, note: Note): string[] {
  const chosen = new Set(copiesOf(db, note.id).map(({ account }) => account));
  const connected = new Set(listTargets(db).map(({ uid }) => uid));
  return namedTargets(note.properties).filter((uid) => chosen.has(uid) || !connected.has(uid));
}

function stateOf(db: Db, note: Note, target: Target, { id, post }: Copy): object {
  const job = findJob(db, 'copy-note', String(id));
  const shared = { id, name: target.name, url: post?.url, trouble: target.trouble };
  if (job?.state === 'failed') return { ...shared, tone: 'error', label: 'Failed', text: job.result, action: 'Retry' };
  if (job?.state === 'held') return { ...shared, tone: 'warning', label: 'Held', text: job.result };
  if (job?.dueAt != null) {
    return { ...shared, tone: 'warning', label: 'Under way', text: job.result, action: job.result && 'Try now' };
  }
  const text = job?.state === 'skipped' ? job.result : '';
  if (post) return { ...shared, tone: 'success', label: 'Copied', text, action: post.url && 'Fetch responses' };
  return { ...shared, tone: '', label: 'Not copied', text: isListed(note) ? text : 'It is copied when it is public.' };
}

/** The tick boxes, and what has become of a note's copies. Undefined with no account connected. */
export function copiesView(db: Db, form: NoteForm, note?: Note): object | undefined {
  const targets = listTargets(db);
  if (targets.length === 0) return undefined;
  const copies = note ? copiesOf(db, note.id) : [];
  return {
    boxes: targets.map((target) => {
      const isOnlyOne = targets.filter(({ service }) => service === target.service).length === 1;
      const label = isOnlyOne ? SERVICE_NAMES[target.service] : target.name;
      const hasTrouble = target.trouble !== '' || countFailedCopies(db, target.uid) > 0;
      return { ...target, label, hasTrouble, isTicked: form.copies.includes(target.uid) };
    }),
    others: form.copies.filter((uid) => !targets.some((target) => target.uid === uid)),
    hasPosts: copies.some(({ post }) => post),
    states: targets.flatMap((target) => {
      const copy = copies.find(({ account }) => account === target.uid);
      return note && copy ? stateOf(db, note, target, copy) : [];
    }),
  };
}

/** The markup that shows each ticked account's copy. Its code loads when the first one is ticked. */
export async function previewCopies(
  context: Context,
  form: NoteForm,
  previewed: PreviewedNote,
  note?: Note,
): Promise<string> {
  if (form.copies.length === 0) return '';
  return (await import('./copy-previews.js')).copyPreviews(context, form, previewed, note);
}
