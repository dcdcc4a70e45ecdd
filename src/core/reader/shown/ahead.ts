// A picture that is fetched when its page opens tells its host when the owner reads. So those that the timeline shows
// by itself are fetched when their post arrives.
import { existsSync } from 'node:fs';
import pLimit from 'p-limit';
import type { Context } from '../../../base/context.js';
import { isLoopbackHost } from '../../../base/http/outbound/address-rule.js';
import { repeat, type Stop } from '../../../base/jobs/repeat.js';
import { HOUR_MS, MINUTE_MS } from '../../../base/quantities.js';
import { shownSources } from '../../following/store.js';
import { tryLock } from '../../media/processing/locks.js';
import { useCache, writeCache } from '../cache/cache.js';
import type { Picture } from '../pictures/sizes.js';
import { obtainPicture, pathOf } from '../pictures/store.js';
import { findEntry } from '../timeline.js';
import { picturesOf } from './pictures.js';

export const AHEAD_LIMITS = { newestPosts: 500, ofOnePost: 20, anHour: 600, hostsAtOnce: 3 };

const INTERVAL_MS = 10_000;
/** What a slow host has not sent by the end of its round is left until it shows. */
const ROUND = { posts: 50, ms: MINUTE_MS };

function waitingPosts(context: Context): number[] {
  const sql = `SELECT id FROM (SELECT * FROM entries ORDER BY id DESC LIMIT ${AHEAD_LIMITS.newestPosts})
    WHERE id NOT IN (SELECT id FROM pictures_ahead)
      AND source_id IN (SELECT value FROM json_each(iif(boost = '', :posting, :boosting)))
    ORDER BY id DESC LIMIT ${ROUND.posts}`;
  return useCache(context, (cache) => cache.all<{ id: number }>(sql, shownSources(context.db))).map(({ id }) => id);
}

/** Marks posts as seen to, while the hour's allowance lasts, and gives the pictures that they lack. */
function takeRound(context: Context, ids: number[]): Promise<Picture[]> {
  return writeCache(context, (cache) => {
    const sql = 'SELECT total(count) AS spent FROM pictures_ahead WHERE at > ?';
    const spent = cache.get<{ spent: number }>(sql, Date.now() - HOUR_MS)?.spent ?? 0;
    const wanted = new Map<string, Picture>();
    for (const id of ids) {
      const before = wanted.size;
      if (spent + before >= AHEAD_LIMITS.anHour) break;
      const post = findEntry(context, id)?.post;
      for (const picture of post ? picturesOf(post).slice(0, AHEAD_LIMITS.ofOnePost) : []) {
        if (!existsSync(pathOf(context, picture))) wanted.set(pathOf(context, picture), picture);
      }
      const mark = 'INSERT OR IGNORE INTO pictures_ahead SELECT id, ?, ? FROM posts WHERE id = ?';
      cache.run(mark, Date.now(), wanted.size - before, id);
    }
    return [...wanted.values()];
  });
}

async function fetchPolitely(context: Context, pictures: Picture[], stop: AbortSignal): Promise<void> {
  const hostOf = ({ url }: Picture): string => URL.parse(url)?.hostname ?? '';
  // A site under development asks others only for what somebody looks at.
  const hosts = pictures.map(hostOf).filter((host) => !context.config.DEV_MODE || isLoopbackHost(host));
  await pLimit(AHEAD_LIMITS.hostsAtOnce).map(new Set(hosts), async (host) => {
    const end = Date.now() + ROUND.ms;
    for (const picture of pictures.filter((each) => hostOf(each) === host)) {
      if (!stop.aborted && Date.now() < end) await obtainPicture(context, picture, stop);
    }
  });
}

/** One round, newest posts first, unless another worker is at it. */
export async function fetchPicturesAhead(context: Context, stop: AbortSignal): Promise<void> {
  const ids = waitingPosts(context);
  const unlock = ids.length > 0 && tryLock(context.config, 'reader-pictures');
  if (!unlock) return;
  try {
    await fetchPolitely(context, await takeRound(context, ids), stop);
  } finally {
    unlock();
  }
}

export function startPicturesAhead(context: Context): Stop {
  const stopping = new AbortController();
  let ticks = 0;
  // The first tick is skipped: a worker that has just started has enough to do.
  const round = () => ticks++ > 0 && fetchPicturesAhead(context, stopping.signal);
  const stop = repeat(context.log, 'reader pictures', INTERVAL_MS, round);
  return () => {
    stopping.abort();
    return stop();
  };
}
