// What the table of jobs needs to know of following. The rest is loaded only once somebody is followed.
import type { Db } from '../../../base/db/db.js';
import type { Outcome } from '../../../base/jobs/job.js';

const GIVE_UP = "UPDATE sources SET state = 'refused', remark = ? WHERE state = 'requested'";

export function settleLookUp(db: Db, sourceId: number, { state, result }: Outcome): void {
  if (state === 'failed') db.run(`${GIVE_UP} AND id = ?`, `They could not be asked: ${result}`, sourceId);
}

export function settleFollow(db: Db, followId: string, { state, result }: Outcome): void {
  if (state !== 'done') db.run(`${GIVE_UP} AND follow_id = ?`, `The request did not arrive: ${result}`, followId);
}

export function countFollowed(db: Db): number {
  const sql = "SELECT count(*) AS count FROM sources WHERE kind = 'account' AND state = 'following'";
  return db.get<{ count: number }>(sql)?.count ?? 0;
}

export function followsAccounts(db: Db): boolean {
  return db.get("SELECT 1 FROM sources WHERE kind = 'account' LIMIT 1") !== undefined;
}
