import type { Context } from '../../base/context.js';
import { repeat, type Stop } from '../../base/jobs/repeat.js';
import { HOUR_MS } from '../../base/quantities.js';
import { hasCardsToReview } from '../../core/cards/store.js';

const INTERVAL_MS = HOUR_MS;

/** Reviews the cards that an earlier release stored. With none left, it loads nothing. */
export function startCardUpkeep(context: Context): Stop {
  return repeat(context.log, 'card upkeep', INTERVAL_MS, async () => {
    while (hasCardsToReview(context.db)) await (await import('./review.js')).reviewCards(context);
  });
}
