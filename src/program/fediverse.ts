import type { Context } from '../base/context.js';
import { repeat, type Stop } from '../base/jobs/repeat.js';
import { perWorker } from '../base/per-worker.js';
import { settingOf } from '../core/settings/admin-settings.js';
import { federates } from '../core/settings/fediverse.js';

const WATCH_INTERVAL_MS = 1000;
const ITS_ROUTES = /^\/(activitypub\/|\.well-known\/(webfinger|nodeinfo)\/?(\?|$)|nodeinfo\/2\.1\/?(\?|$))/;

const stateOf = perWorker(() => ({ isLoaded: false }));

/** True from the moment when the fediverse is turned on, in any process, until this one has loaded its part. */
export function lacksFediverse(context: Context): boolean {
  return !stateOf(context).isLoaded && federates(context);
}

/** Await it before a note is changed or a page is built. What it loads stays, and is idle while the fediverse is off. */
export async function loadFediverseIfOn(context: Context): Promise<void> {
  if (!lacksFediverse(context)) return;
  const { joinFediverse } = await import('../protocols/activitypub/outgoing/announce.js');
  const state = stateOf(context);
  if (!state.isLoaded) joinFediverse(context);
  state.isLoaded = true;
}

/** While it is off these addresses are the site's like any other, and an import may have left redirects there. */
export function isForFediverse(context: Context, url: string): boolean {
  if (ITS_ROUTES.test(url)) return federates(context);
  const name = /^\/@([^/?]+)\/?(\?|$)/.exec(url)?.[1];
  return name !== undefined && name === settingOf(context, 'FEDIVERSE_USERNAME');
}

/** Starts the fediverse's upkeep as soon as it is on. Await it before listening: the first start makes the site's key. */
export async function startFediverseWhenOn(context: Context): Promise<Stop> {
  let stopUpkeep: Stop | undefined;
  async function look(): Promise<void> {
    if (stopUpkeep || !federates(context)) return;
    await loadFediverseIfOn(context);
    stopUpkeep = await (await import('../protocols/activitypub/upkeep.js')).startFediverse(context);
  }
  await look();
  const stopLooking = repeat(context.log, 'fediverse start', WATCH_INTERVAL_MS, look);
  return async () => {
    await stopLooking();
    await stopUpkeep?.();
  };
}
