// What the timeline has yet to fetch. It waits in the cache and not among the jobs, which are in every backup.
import type { Db } from '../../../../base/db/db.js';

export type Errand =
  /** A post that the source passed on. */
  | { do: 'boost'; id: string; boost: { id: string; at: number }; isFilledIn?: boolean }
  /** What a stored post answers and quotes. */
  | { do: 'cite'; id: string; stamp: string }
  /** Whether a stored post was edited or deleted, as a third party says. */
  | { do: 'check'; id: string }
  /** The source's latest posts. */
  | { do: 'fill'; id: string };

export interface Waiting {
  name: string;
  sourceId: number;
  host: string;
  tries: number;
  errand: Errand;
}

/** For each source. Past it, a flood of boosts is dropped. */
export const MAX_ERRANDS = 200;

/** `url` is on the host that it will ask. */
export function addErrand(cache: Db, sourceId: number, errand: Errand, url = errand.id): void {
  cache.run(
    `INSERT OR REPLACE INTO errands SELECT :name, :sourceId, :host, :now, 0, :json
     WHERE (SELECT count(*) FROM errands WHERE source_id = :sourceId) < ${MAX_ERRANDS}`,
    {
      name: `${errand.do} ${sourceId} ${errand.id}`,
      sourceId,
      host: new URL(url).host,
      now: Date.now(),
      json: JSON.stringify(errand),
    },
  );
}

/** The first that is due for each host, but for the `busy` ones. */
export function dueErrands(cache: Db, busy: string[], limit: number): Waiting[] {
  const sql = `SELECT name, source_id AS sourceId, host, tries, errand AS json, min(due_at) AS first FROM errands
    WHERE due_at <= ? AND host NOT IN (SELECT value FROM json_each(?)) GROUP BY host ORDER BY first LIMIT ?`;
  const rows = cache.all<Omit<Waiting, 'errand'> & { json: string }>(sql, Date.now(), JSON.stringify(busy), limit);
  return rows.map(({ json, ...row }) => ({ ...row, errand: JSON.parse(json) }));
}

/** With `delayMs` it is tried again, and its host is left alone until then. */
export function endErrand(cache: Db, { name, host }: Waiting, delayMs?: number): void {
  if (delayMs === undefined) {
    cache.run('DELETE FROM errands WHERE name = ?', name);
    return;
  }
  const sql = 'UPDATE errands SET due_at = max(due_at, :dueAt), tries = tries + (name = :name) WHERE host = :host';
  cache.run(sql, { name, host, dueAt: Date.now() + delayMs });
}
