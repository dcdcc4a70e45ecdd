import type { IncomingHttpHeaders } from 'node:http';
import { DAY_MS, HOUR_MS, MINUTE_MS } from '../../../base/quantities.js';
import type { FeedState } from './state.js';

export const INTERVALS_MS = { least: 15 * MINUTE_MS, most: 6 * HOUR_MS, mostAsked: 12 * HOUR_MS };
/** Feeds fall due together, so that one process serves many. */
const STEP_MS = 5 * MINUTE_MS;
/** Of the latest posts, by which a feed's pace is judged. */
const SAMPLE = 5;

export interface Trouble {
  problem: string;
  /** From `Retry-After`. */
  askedMs?: number;
  isGone?: boolean;
  isUnanswered?: boolean;
  /** This machine has no network or no name server, which says nothing of the feed. */
  isOurs?: boolean;
}

export function dueAfter(delayMs: number): number {
  return Math.ceil((Date.now() + delayMs) / STEP_MS) * STEP_MS;
}

/** Four looks between two posts. `times` are those of its posts, the latest first. */
export function intervalFor(times: number[], ttlMinutes = 0): number {
  const latest = times.filter(Boolean).slice(0, SAMPLE);
  const gap = latest.length > 0 ? (Date.now() - Math.min(...latest)) / latest.length : 4 * HOUR_MS;
  const byPace = Math.min(Math.max(gap / 4, INTERVALS_MS.least), INTERVALS_MS.most);
  return Math.max(byPace, Math.min(ttlMinutes * MINUTE_MS, INTERVALS_MS.mostAsked));
}

function freshForMs(headers: IncomingHttpHeaders): number {
  const maxAge = /(?:^|[\s,])max-age=(\d+)/.exec(String(headers['cache-control']))?.[1];
  const asked = maxAge ? Number(maxAge) * 1000 : Date.parse(String(headers.expires)) - Date.now();
  return Math.min(asked || 0, INTERVALS_MS.mostAsked);
}

export function afterSuccess(state: FeedState, headers: IncomingHttpHeaders): FeedState {
  const dueAt = dueAfter(Math.max(state.intervalMs, freshForMs(headers)));
  const now = Date.now();
  return { ...state, dueAt, problem: '', triedAt: now, workedAt: now, failingSince: 0, failures: 0, isGone: false };
}

/** It is never given up: at worst it is asked once a day, and once a week if it says that it is gone. */
export function afterFailure(state: FeedState, { problem, askedMs = 0, isGone = false, isOurs }: Trouble): FeedState {
  const failures = state.failures + (isOurs ? 0 : 1);
  const backOff = isOurs ? INTERVALS_MS.least : Math.min(INTERVALS_MS.least * 2 ** (failures - 1), DAY_MS);
  const dueAt = dueAfter(isGone ? 7 * DAY_MS : Math.max(backOff, Math.min(askedMs, DAY_MS)));
  const now = Date.now();
  return { ...state, dueAt, problem, triedAt: now, failingSince: state.failingSince || now, failures, isGone };
}
