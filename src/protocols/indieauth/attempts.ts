import { randomUUID } from 'node:crypto';
import type { Context } from '../../base/context.js';
import { perWorker } from '../../base/per-worker.js';
import { type Attempt, readAttempts } from './attempt-store.js';
import { TokenError } from './token-error.js';

/** Refused tokens in `REFUSAL_COUNTS_MS`, from one address and from all together. */
export const BAD_TOKENS_PER_CLIENT = 20;
export const BAD_TOKENS_IN_ALL = 100;
export const REFUSAL_COUNTS_MS = 60_000;
/** An outage is not the client's fault: it counts only towards the total, and briefly, so that recovery is quick. */
export const OUTAGE_COUNTS_MS = 5000;
/** A little over the time limit of one call. After it, the worker that was asking is taken to have died. */
export const ATTEMPT_LEASE_MS = 6000;

/** This worker's own record, which holds even when the database takes no writes. */
const ownAttempts = perWorker(() => new Map<string, Attempt>());

function counts({ countsUntil }: Attempt): boolean {
  const left = countsUntil - Date.now();
  // More than that is left only when the clock has been set back.
  return left > 0 && left <= REFUSAL_COUNTS_MS;
}

/** The attempts of all workers that still count. */
export function currentAttempts(context: Context): Attempt[] {
  const own = ownAttempts(context);
  const others = readAttempts(context.db).filter(({ id }) => !own.has(id));
  for (const attempt of own.values()) if (!counts(attempt)) own.delete(attempt.id);
  return [...others, ...own.values()].filter(counts);
}

export function beginAttempt(context: Context, hash: string, client: string): Attempt {
  const countsUntil = Date.now() + ATTEMPT_LEASE_MS;
  const attempt = { id: randomUUID(), hash, client, countsUntil, status: null, message: null };
  ownAttempts(context).set(attempt.id, attempt);
  return attempt;
}

export function failAttempt(context: Context, begun: Attempt, { statusCode: status, message }: TokenError): Attempt {
  const countsUntil = Date.now() + (status === 503 ? OUTAGE_COUNTS_MS : REFUSAL_COUNTS_MS);
  const attempt = { ...begun, countsUntil, status, message };
  ownAttempts(context).set(attempt.id, attempt);
  return attempt;
}

export function forgetAttempt(context: Context, { id }: Attempt): void {
  ownAttempts(context).delete(id);
}

/** The refusal for a client whose unknown token would be one too many after these attempts. */
export function floodRefusal(attempts: Attempt[], client: string): TokenError | undefined {
  const own = attempts.filter((attempt) => attempt.client === client && attempt.status !== 503);
  if (own.length < BAD_TOKENS_PER_CLIENT && attempts.length < BAD_TOKENS_IN_ALL) return undefined;
  const blocking = own.length >= BAD_TOKENS_PER_CLIENT ? own : attempts;
  const seconds = Math.ceil((Math.min(...blocking.map(({ countsUntil }) => countsUntil)) - Date.now()) / 1000);
  const message =
    'Too many tokens have failed to verify. Try again in a minute. Tokens that have worked before still do.';
  return new TokenError(429, message, seconds);
}
