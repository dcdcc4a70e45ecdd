import type { Context } from '../../../base/context.js';
import { repeat, type Stop } from '../../../base/jobs/repeat.js';
import { dueNoteIds } from '../store.js';

/** Publishes a batch of the notes whose time has come. Resolves to whether there were any. */
export async function releaseDueNotes(context: Context): Promise<boolean> {
  const due = dueNoteIds(context.db, Date.now());
  if (due.length === 0) return false;
  const { releaseNote } = await import('./publishing.js');
  await Promise.all(due.map((id) => releaseNote(context, id)));
  return true;
}

/** Every worker looks once a second, with one index seek, so a note appears on time as long as any worker lives. */
export function startScheduler(context: Context, loadAudiences: (context: Context) => Promise<void>): Stop {
  return repeat(context.log, 'scheduler', 1000, () => loadAudiences(context).then(() => releaseDueNotes(context)));
}
