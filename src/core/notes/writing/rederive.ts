import type { Context } from '../../../base/context.js';
import type { Db } from '../../../base/db/db.js';
import { repeat, type Stop } from '../../../base/jobs/repeat.js';

/**
 * Has every stored note derived again in the background, from the newest. Call it in the transaction that changes
 * how notes render.
 */
export function requestRederiving(db: Db): void {
  db.run('INSERT OR REPLACE INTO rederiving (id) SELECT 1 FROM notes LIMIT 1');
}

export function isRederiving(db: Db): boolean {
  return db.get('SELECT 1 FROM rederiving WHERE id = 1') !== undefined;
}

/** Every worker looks once a second for work that nobody holds. Until there is some, no renderer is loaded. */
export function startRederiving(context: Context): Stop {
  const stopping = new AbortController();
  const stop = repeat(context.log, 'rederiving', 1000, async () => {
    if (!context.db.get('SELECT 1 FROM rederiving WHERE id = 1 AND claimed_until < ?', Date.now())) return;
    const { rederiveNotes } = await import('./rederive-batches.js');
    await rederiveNotes(context, stopping.signal);
  });
  return () => {
    stopping.abort();
    return stop();
  };
}
