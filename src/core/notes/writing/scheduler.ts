import type { Context } from '../../../base/context.js';
import { repeat, type Stop } from '../../../base/jobs/repeat.js';
import { dueNoteIds } from '../store.js';

/** Every worker looks once a second, with one index seek, so a note appears on time as long as any worker lives. */
export function startScheduler(context: Context): Stop {
  return repeat(context.log, 'scheduler', 1000, async () => {
    const due = dueNoteIds(context.db, Date.now());
    if (due.length === 0) return;
    const { releaseNote } = await import('./publishing.js');
    await Promise.all(due.map((id) => releaseNote(context, id)));
  });
}
