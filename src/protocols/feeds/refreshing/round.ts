import { setTimeout as pause } from 'node:timers/promises';
import type { Context } from '../../../base/context.js';
import { DAY_MS } from '../../../base/quantities.js';
import type { Source } from '../../../core/following/source.js';
import { findSource } from '../../../core/following/store.js';
import { writeCache } from '../../../core/reader/cache/cache.js';
import { type OnReading, refreshFeed } from './refresh.js';
import { dueFeeds, readState, storeState } from './state.js';
import { dueAfter, INTERVALS_MS } from './timing.js';

/** Most of a request's time is spent waiting. */
export const HOSTS_AT_ONCE = 64;
/** After this many time-outs in a row, a host's other feeds wait for a later round. */
const MAX_UNANSWERED = 2;
const LOOK_INTERVAL_MS = 500;

const hostOf = ({ address }: Source): string => URL.parse(address)?.hostname ?? '';

function byHost(sources: Source[]): Map<string, Source[]> {
  const hosts = new Map<string, Source[]>();
  for (const source of sources) hosts.set(hostOf(source), [...(hosts.get(hostOf(source)) ?? []), source]);
  return hosts;
}

/** All of a host's feeds, also those that would fall due meanwhile. */
function leaveAlone(context: Context, host: string, delayMs: number): Promise<void> {
  const followed = context.db.all<{ id: number }>(
    "SELECT id FROM sources WHERE kind = 'feed' AND instr(address, ?)",
    host,
  );
  const sources = followed
    .flatMap(({ id }) => findSource(context.db, id) ?? [])
    .filter((each) => hostOf(each) === host);
  return writeCache(context, (cache) => {
    for (const source of sources) {
      const state = readState(cache, source);
      storeState(cache, source, { ...state, dueAt: Math.max(state.dueAt, dueAfter(Math.min(delayMs, DAY_MS))) });
    }
  });
}

async function refreshHost(context: Context, host: string, due: Source[], onReading?: OnReading): Promise<void> {
  let unanswered = 0;
  for (const { id } of due) {
    const source = findSource(context.db, id);
    const trouble = source && (await refreshFeed(context, source, onReading));
    unanswered = trouble?.isUnanswered ? unanswered + 1 : 0;
    if (trouble?.askedMs || unanswered >= MAX_UNANSWERED) {
      return leaveAlone(context, host, trouble?.askedMs || INTERVALS_MS.least);
    }
  }
}

/** Refreshes feeds until none is due, one at a time on each host. One that is followed meanwhile joins in. */
export async function refreshDueFeeds(context: Context, onReading?: OnReading): Promise<void> {
  const running = new Map<string, Promise<unknown>>();
  let waiting = new Map<string, Source[]>();
  for (let lookedAt = 0; ; ) {
    if (running.size === 0 || Date.now() - lookedAt >= LOOK_INTERVAL_MS) {
      waiting = byHost(dueFeeds(context).filter((source) => !running.has(hostOf(source))));
      lookedAt = Date.now();
    }
    for (const [host, due] of [...waiting].slice(0, HOSTS_AT_ONCE - running.size)) {
      waiting.delete(host);
      running.set(
        host,
        refreshHost(context, host, due, onReading).then(() => running.delete(host)),
      );
    }
    if (running.size === 0) return;
    await Promise.race([...running.values(), pause(LOOK_INTERVAL_MS)]);
  }
}
