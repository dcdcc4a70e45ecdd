import { setTimeout as pause } from 'node:timers/promises';
import type { Context } from '../../../base/context.js';
import type { Source } from '../../../core/following/source.js';
import { writeCache } from '../../../core/reader/cache/cache.js';
import { dueFeedIds } from './state.js';

const PATIENCE_MS = 8000;

/** Makes feeds due. They are refreshed by the server, in their turn on each host. */
export function refreshSoon(context: Context, sources: Source[]): Promise<unknown> {
  const sql = 'UPDATE feeds SET due_at = 0 WHERE source_id = ?';
  return writeCache(context, (cache) => sources.map(({ id }) => cache.run(sql, id)));
}

/** For a page of the admin, which then shows what came of it. False if that takes longer than the owner would wait. */
export async function refreshNow(context: Context, source: Source): Promise<boolean> {
  await refreshSoon(context, [source]);
  for (const end = Date.now() + PATIENCE_MS; Date.now() < end; await pause(100)) {
    if (!dueFeedIds(context).includes(source.id)) return true;
  }
  return false;
}
