import type { Context } from '../../base/context.js';
import { sharedCacheDelayMs } from '../../base/http/headers.js';
import { enqueue } from '../../base/jobs/store.js';
import { tagKey } from '../../core/notes/tags.js';
import { isInTimeline } from '../../core/notes/visibility.js';
import type { Change } from '../../core/notes/writing/announcements.js';
import { settingOf } from '../../core/settings/admin-settings.js';

declare module '../../base/jobs/job.js' {
  interface Payloads {
    /** With no tag, the site's own feeds. */
    'ping-hub': { tag?: string };
  }
}

/** The hub hears of an import once, when no note has come in for this long. */
export const IMPORT_PING_DELAY_MS = 30_000;

export function queuePings(context: Context, { before, after, imported }: Change): void {
  const { db, config } = context;
  if (!settingOf(context, 'WEBSUB_HUB')) return;
  const listed = [before, after].filter(isInTimeline);
  if (listed.length === 0) return;
  const isBulk = imported && !before;
  const tags = isBulk ? [] : listed.flatMap((note) => note?.tags.map(tagKey) ?? []);
  const delayMs = isBulk ? IMPORT_PING_DELAY_MS : sharedCacheDelayMs(config);
  for (const tag of new Set([undefined, ...tags])) {
    enqueue(db, { kind: 'ping-hub', key: tag ?? '', peer: 'hub', payload: { tag }, delayMs, isNews: true });
  }
}
