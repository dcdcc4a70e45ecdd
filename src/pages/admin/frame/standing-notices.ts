import type { Context } from '../../../base/context.js';
import { isAnyJobHeld, isPaused } from '../../../base/jobs/held.js';
import { readHome } from '../../../operations/backups/careful/standing.js';
import { HELD_ROUTE, pauseInWords } from '../../../operations/backups/careful/words.js';
import { DAMAGED_ROUTE, reportedDamage } from '../../../operations/backups/damaged-media/report.js';
import { failingChannels, NOTIFICATIONS_ROUTE } from '../../../protocols/notifications/channels.js';

function ofRestore({ db }: Context): string | false {
  if (isPaused(db)) return pauseInWords(readHome(db.connection));
  return isAnyJobHeld(db) && 'Since the restore, some deliveries are held for you to send or drop.';
}

function ofNotifications(context: Context): string {
  const labels = failingChannels(context).map(({ label }) => label);
  return labels.length > 0 ? `Notifications to ${labels.join(' and ')} do not get through.` : '';
}

/** What every page says until the owner has seen to it, except the page at `route`, which says more. */
export function standingNotices(context: Context, url: string): { text: string; route: string }[] {
  const notices = [
    { route: HELD_ROUTE, text: ofRestore(context) },
    {
      route: DAMAGED_ROUTE,
      text: reportedDamage(context.config).length > 0 && 'Some uploads are damaged on the disk.',
    },
    { route: NOTIFICATIONS_ROUTE, text: ofNotifications(context) },
  ];
  return notices.flatMap(({ route, text }) => (text && !url.startsWith(route) ? { route, text } : []));
}
