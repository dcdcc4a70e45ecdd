import type { Db } from '../../../base/db/db.js';

const DAY_MS = 86_400_000;
/** A server is set aside after failures on this many different days, with no success between them. */
export const DAYS_OF_GRACE = 7;
/** It still gets one try this often, because the outage may have been ours. */
const PROBE_INTERVAL_MS = 7 * DAY_MS;

export interface Failure {
  host: string;
  since: number;
  failedAt: number;
  days: number;
  result: string;
}

const SELECT = 'SELECT host, since, failed_at AS failedAt, days, result FROM fediverse_failures';

export function findFailure(db: Db, host: string): Failure | undefined {
  return db.get(`${SELECT} WHERE host = ?`, host);
}

/** Those that have failed longest come first. */
export function listFailures(db: Db, limit: number): Failure[] {
  return db.all(`${SELECT} ORDER BY since, host LIMIT ?`, limit);
}

export function countFailures(db: Db): number {
  return db.get<{ count: number }>('SELECT count(*) AS count FROM fediverse_failures')?.count ?? 0;
}

export function isSetAside({ days, failedAt }: Failure): boolean {
  return days >= DAYS_OF_GRACE && Date.now() < failedAt + PROBE_INTERVAL_MS;
}

export function recordFailure(db: Db, host: string, result: string): void {
  db.run(
    `INSERT INTO fediverse_failures VALUES (:host, :now, :now, 1, :result) ON CONFLICT DO UPDATE SET
       days = days + (date(failed_at / 1000, 'unixepoch') <> date(:now / 1000, 'unixepoch')),
       failed_at = :now, result = :result`,
    { host, result, now: Date.now() },
  );
}

export function clearFailure(db: Db, host: string): void {
  db.run('DELETE FROM fediverse_failures WHERE host = ?', host);
}
