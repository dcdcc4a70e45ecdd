import type { Db } from './db.js';

/** A number that changes whenever anything that readers can see does, whichever process changed it. */
export function currentGeneration(db: Db): number {
  return cacheState(db).generation;
}

/** Outdates every cached page and feed in every worker. Call it in the transaction that makes the change. */
export function advanceGeneration(db: Db): void {
  db.run('UPDATE site_state SET generation = generation + 1, changed_at = max(unixepoch(), dated_at + 1) WHERE id = 1');
}

/** A new release or setting changes pages and feeds with no write, which Last-Modified has to show. */
export async function noteServedAs(db: Db, form: string): Promise<void> {
  if (db.get('SELECT 1 FROM site_state WHERE served_as = ?', form)) return;
  await db.write(() => {
    if (db.run('UPDATE site_state SET served_as = :form WHERE served_as <> :form', { form }).changes > 0)
      advanceGeneration(db);
  });
}

/** Outdates only the page at `route`, so that a flood of likes costs the others nothing. */
export function outdateRoute(db: Db, route: string): void {
  db.run('INSERT OR REPLACE INTO outdated_routes (route) VALUES (?)', route);
}

/** Both counters in one read, which every turn of the response cache pays for. */
export function cacheState(db: Db): { generation: number; sequence: number } {
  const sql = 'SELECT generation, (SELECT max(sequence) FROM outdated_routes) AS sequence FROM site_state WHERE id = 1';
  const row = db.get<{ generation: number; sequence: number | null }>(sql);
  if (!row) throw new Error('The site_state row is missing');
  return { generation: row.generation, sequence: row.sequence ?? 0 };
}

export function routesOutdatedSince(db: Db, sequence: number): string[] {
  const sql = 'SELECT route FROM outdated_routes WHERE sequence > ?';
  return db.all<{ route: string }>(sql, sequence).map(({ route }) => route);
}

/**
 * The time of the last change, for Last-Modified. HTTP dates have whole seconds, so a date is recorded when it is
 * handed out before its second is over: a further change in that second then gets the next one. Readers do not
 * wait for the lock, so there is no date when it cannot be recorded at once, nor while it lies in the future.
 */
export async function claimLastModified(db: Db): Promise<Date | undefined> {
  const sql = 'SELECT changed_at AS changed, dated_at AS dated FROM site_state WHERE id = 1';
  const { changed, dated } = db.get<{ changed: number; dated: number }>(sql) ?? { changed: 0, dated: 0 };
  if (Date.now() < changed * 1000) return undefined;
  if (dated < changed && Date.now() < (changed + 1) * 1000) {
    try {
      await db.write(() => db.run('UPDATE site_state SET dated_at = max(dated_at, ?) WHERE id = 1', changed), 0);
    } catch {
      return undefined;
    }
  }
  return new Date(changed * 1000);
}
