import type { Context } from '../../base/context.js';
import { ALL_FEED_FORMATS, feedRoute } from '../../base/http/feed-urls.js';
import { deliverOutbound } from '../../base/http/outbound/fetch.js';
import { isAccepted } from '../../base/http/outbound/redirects.js';
import type { Outcome, Payloads } from '../../base/jobs/job.js';
import { failOrRetry } from '../../base/jobs/peer-answer.js';
import { findListedTag } from '../../core/notes/tags.js';
import { settingOf } from '../../core/settings/admin-settings.js';

/** Tells the hub that the site's feeds, or a tag's, have changed. Each format is a topic of its own. */
export async function pingHub(context: Context, { tag }: Payloads['ping-hub'], signal: AbortSignal): Promise<Outcome> {
  const { db, urls } = context;
  const hub = settingOf(context, 'WEBSUB_HUB');
  if (!hub) return { state: 'skipped', result: 'The feeds no longer name a hub.' };
  if (tag !== undefined && !findListedTag(db, tag))
    return { state: 'skipped', result: 'The tag has no feed any more.' };

  let outcome: Outcome = { state: 'done', result: `${new URL(hub).host} was told.` };
  for (const format of ALL_FEED_FORMATS) {
    const form = { 'hub.mode': 'publish', 'hub.url': urls.absolute(feedRoute(format, tag)) };
    const answer = await deliverOutbound(context, hub, { audience: 'peer', form, signal });
    // A hub that refuses one format may still take the others.
    if (!isAccepted(answer)) outcome = failOrRetry('The hub', answer);
  }
  return outcome;
}
