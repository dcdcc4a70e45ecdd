import type { Db } from '../../../base/db/db.js';
import { isWebUrl } from '../../../base/http/urls.js';
import { retryJobsOf } from '../../../base/jobs/store.js';
import { DAY_MS } from '../../../base/quantities.js';
import type { Account } from './accounts.js';

/** A server is set aside after failures on this many different days, with no success between them. */
export const DAYS_OF_GRACE = 7;
/** It still gets one try this often, because the outage may have been ours. */
const PROBE_INTERVAL_MS = 7 * DAY_MS;

export interface Failure {
  /** A server's host, or the address of an inbox that fails by itself. */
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

/** What stands against an inbox: its server's failure, and its own. */
export function failuresAt(db: Db, inbox: string): Failure[] {
  return db.all(`${SELECT} WHERE host IN (?, ?)`, new URL(inbox).host, inbox);
}

/** Any account can name any address as its inbox, so a server answers only for those that its own accounts name. */
export function isServersOwn(db: Db, inbox: string): boolean {
  const sql = `SELECT 1 FROM fediverse_accounts WHERE id >= :origin || '/' AND id < :origin || '0'
    AND :inbox IN (inbox, shared_inbox) LIMIT 1`;
  return db.get(sql, { inbox, origin: new URL(inbox).origin }) !== undefined;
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

/** A server or an inbox that was set aside is back when one of its accounts speaks. */
export async function welcomeBack(db: Db, { id, inbox, sharedInbox }: Account): Promise<void> {
  const sql = `${SELECT} WHERE host IN (?, ?, ?) AND days >= ${DAYS_OF_GRACE}`;
  const failures = db.all<Failure>(sql, new URL(id).host, inbox, sharedInbox);
  if (failures.length > 0) await db.write(() => failures.map(({ host }) => clearFailure(db, host)));
}

/** Forgets a failure, and ends the pause of the deliveries that wait for its server. */
export function retryFailed(db: Db, host: string): void {
  clearFailure(db, host);
  retryJobsOf(db, 'deliver-activity', isWebUrl(host) ? new URL(host).host : host);
}
