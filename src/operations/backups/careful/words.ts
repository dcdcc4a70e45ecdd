import type { Config } from '../../../base/config/config.js';
import type { Home } from './standing.js';

export const HELD_ROUTE = '/admin/jobs/held';

export function heldPageUrl({ BASE_URL }: Config): string {
  return BASE_URL + HELD_ROUTE.slice(1);
}

export function pauseInWords({ address }: Home): string {
  const origin = address
    ? `This is a copy of the site at ${address}`
    : 'This site is from a backup that does not name its address';
  return `${origin}, so accounts, followers and Webmentions are paused.`;
}

export function howToEndPause(config: Config, { address }: Home): string {
  const otherwise = address && `, or set BASE_URL to ${address}`;
  return `To try things out, leave it so. If it is the real site now, say so on ${heldPageUrl(config)}${otherwise}`;
}

/** For the end of a restore. */
export function cautionsFor(config: Config, home: Home): string[] {
  const held = `What was waiting to be sent, or has fallen due since, may have been sent already. It is held for you on ${heldPageUrl(config)}`;
  return home.isPaused ? [held, pauseInWords(home), howToEndPause(config, home)] : [held];
}
