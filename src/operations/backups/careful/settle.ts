import { isDeepStrictEqual } from 'node:util';
import type { Context } from '../../../base/context.js';
import { clearCopyMark } from '../../../base/db/copy-mark.js';
import type { Db } from '../../../base/db/db.js';
import { holdJobs, isAnyJobHeld, isPaused } from '../../../base/jobs/held.js';
import type { JobTable } from '../../../base/jobs/job.js';
import { setMayLackFollowers } from '../../../protocols/activitypub/stored/follower-lists.js';
import { startAfresh } from '../../../protocols/notifications/stored/progress.js';
import { type Home, identityOf, type Standing, standingOf } from './standing.js';
import { heldPageUrl, howToEndPause, pauseInWords } from './words.js';

function saveHome(db: Db, { address, file, isPaused }: Home): void {
  db.run('INSERT OR REPLACE INTO site_home VALUES (1, ?, ?, ?)', address, file, Number(isPaused));
}

/** Any copy may be older than its site, and so not know who has followed since, nor what has been notified. */
function settle(db: Db, { isCopy, after }: Standing): void {
  if (isCopy) {
    setMayLackFollowers(db, true);
    startAfresh(db);
  }
  saveHome(db, after);
}

function hasToHold({ isRestored, before, after }: Standing): boolean {
  return isRestored || before.isPaused !== after.isPaused;
}

/** The notes that fell due are published here too. Telling others of them is held with the rest. */
async function holdWhatWaits(context: Context, table: JobTable): Promise<void> {
  const { config, db } = context;
  const { releaseDueNotes } = await import('../../../core/notes/writing/scheduler.js');
  while (await releaseDueNotes(context));
  await db.write(() => {
    const standing = standingOf(db.connection, config);
    // Another worker was first, and may be sending new things by now.
    if (!hasToHold(standing)) return;
    holdJobs(db, table, standing.isRestored || standing.after.isPaused ? 'restored' : 'paused');
    clearCopyMark(db.connection);
    settle(db, standing);
  });
}

/** Each worker calls this before it serves or takes a job, so that a restored or copied site sends nothing unasked. */
export async function settleIn(context: Context, loadTable: () => Promise<JobTable>): Promise<void> {
  const { config, db, log } = context;
  const standing = db.read(() => standingOf(db.connection, config));
  const { before, after } = standing;
  if (standing.isRestored) await (await import('../folder/own.js')).keepPresentBackups(context);
  if (hasToHold(standing)) await holdWhatWaits(context, await loadTable());
  else if (!isDeepStrictEqual(before, after)) {
    // A full disk must not keep readers out.
    await db
      .write(() => settle(db, standing))
      .catch((error) => log.warn({ err: error }, "The site's address is not recorded"));
  }
  if (after.isPaused) log.warn({ event: 'site_paused' }, `${pauseInWords(after)} ${howToEndPause(config, after)}`);
  else if (isAnyJobHeld(db)) log.warn({ event: 'jobs_held' }, `Deliveries are held for you on ${heldPageUrl(config)}`);
}

/** The owner says that this is the real site now. That sends nothing: what came up in the pause stays held. */
export function endPause({ config, db }: Context, table: JobTable): Promise<void> {
  return db.write(() => {
    if (!isPaused(db)) return;
    holdJobs(db, table, 'paused');
    saveHome(db, { address: config.BASE_URL, file: identityOf(config.DATABASE_PATH), isPaused: false });
  });
}
