import { LRUCache } from 'lru-cache';
import type { Context } from '../../../base/context.js';
import { HttpError } from '../../../base/http/errors.js';
import { perWorker } from '../../../base/per-worker.js';

export const MAX_ACTIVITY_BYTES = 256 * 1024;
export const MAX_FOLLOWERS = 100_000;
export const MAX_QUOTES = { total: 100_000, perDomain: 20_000, perAccount: 1000 };
/** Posts that wait to be fetched from their own servers. */
export const MAX_WANTED_POSTS = { total: 1000, perHost: 100 };
/** How far up a thread is followed, to find the note that it is under. */
export const MAX_ANCESTORS = 8;
/** Accounts whose key one worker is fetching at one time. */
export const MAX_LOOK_UPS = 128;

/** In each worker. One large server speaks for thousands, so the limit for an address is wide. */
export const PER_MINUTE = {
  /** From one client address. */
  requests: 12_000,
  /** Verified, from one account. */
  activities: 300,
  /** Keys fetched in vain from one host, for one client address. */
  failures: 30,
};

type Rate = keyof typeof PER_MINUTE;

const countsOf = perWorker(() => new LRUCache<string, number>({ max: 10_000, ttl: 60_000, noUpdateTTL: true }));

export function tooMany(what: string): HttpError {
  return new HttpError(429, `Too many ${what}. Try again later.`);
}

export function refuseIfSpent(context: Context, rate: Rate, who: string): void {
  if ((countsOf(context).get(`${rate} ${who}`) ?? 0) >= PER_MINUTE[rate]) throw tooMany(rate);
}

/** Counts one more, and refuses it if that is past the limit. */
export function spend(context: Context, rate: Rate, who: string): void {
  refuseIfSpent(context, rate, who);
  const [counts, key] = [countsOf(context), `${rate} ${who}`];
  counts.set(key, (counts.get(key) ?? 0) + 1);
}
