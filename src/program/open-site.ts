import type { Config } from '../base/config/config.js';
import { type Context, openContext } from '../base/context.js';
import type { Log } from '../base/log.js';
import { watchActivity } from '../core/activity/record.js';
import { recordAnswer } from '../core/answers/answering.js';
import { followsAnybody } from '../core/following/store.js';
import { addAudiences } from '../core/notes/writing/announcements.js';
import { addVet } from '../core/notes/writing/vetting.js';
import { queueCards } from '../protocols/link-cards/announce.js';
import { queueNotifications } from '../protocols/notifications/announce.js';
import { queueCopies } from '../protocols/syndication/announce.js';
import { queueWebmentions } from '../protocols/webmention/announce.js';
import { queuePings } from '../protocols/websub/announce.js';
import { loadFediverseIfOn } from './fediverse.js';

/** Opens the site with every protocol that has to hear of a change to a note, or of an event. */
export async function openSite(config: Config, log: Log, onMigrating?: () => void): Promise<Context> {
  const context = await openContext(config, log, onMigrating);
  addAudiences(context, recordAnswer, queueWebmentions, queuePings, queueCopies, queueCards);
  addVet(context, async (_context, addresses) => {
    if (followsAnybody(context.db)) await (await import('./citing.js')).vetCitations(context, addresses);
  });
  watchActivity(context.db, (event) => queueNotifications(context, event));
  await loadFediverseIfOn(context);
  return context;
}
