import type { Context } from '../../base/context.js';
import { isAnyJobHeld, isPaused } from '../../base/jobs/held.js';
import { readHome } from '../../operations/backups/careful/standing.js';
import { HELD_ROUTE, pauseInWords } from '../../operations/backups/careful/words.js';

/** What the page at `url` has to say of a restore that still needs the owner. Its own page says more. */
export function restoreNotice({ db }: Context, url: string): string | undefined {
  if (url.startsWith(HELD_ROUTE)) return undefined;
  if (isPaused(db)) return pauseInWords(readHome(db.connection));
  return isAnyJobHeld(db) ? 'Since the restore, some deliveries are held for you to send or drop.' : undefined;
}
