import type { Db } from '../db/db.js';
import type { JobKind, JobTable } from './job.js';

/** These stand where a job's result does. */
const HELD_BECAUSE = {
  restored: 'It was still to be sent when the backup was made, so it may have gone out since.',
  paused: 'It came up while this site was paused.',
  follows: 'It follows something that is held.',
};

const UNFINISHED = "kind IN (SELECT value FROM json_each(:kinds)) AND state IN ('waiting', 'running')";

function kindsWhere(table: JobTable, test: (definition: JobTable[JobKind]) => boolean | undefined): string {
  return JSON.stringify((Object.keys(table) as JobKind[]).filter((kind) => test(table[kind])));
}

function kindsToHold(table: JobTable): string {
  return kindsWhere(table, ({ afterRestore }) => afterRestore === 'hold');
}

/** Whether this is a copy of a site, at an address that its owner has not confirmed. */
export function isPaused(db: Db): boolean {
  return db.get('SELECT 1 FROM site_home WHERE is_paused') !== undefined;
}

export function isAnyJobHeld(db: Db): boolean {
  return db.get("SELECT 1 FROM jobs WHERE state = 'held' LIMIT 1") !== undefined;
}

export function isAnyJobToHold(db: Db, table: JobTable): boolean {
  return db.get(`SELECT 1 FROM jobs WHERE ${UNFINISHED} LIMIT 1`, { kinds: kindsToHold(table) }) !== undefined;
}

/** Leaves it to the owner whether the unfinished jobs that tell somebody something are sent. */
export function holdJobs(db: Db, table: JobTable, reason: 'restored' | 'paused'): void {
  const failed = kindsWhere(table, ({ holdsFailed }) => holdsFailed && reason === 'restored');
  db.run(
    `UPDATE jobs SET state = 'held', due_at = NULL, claim = NULL, again = 0, attempts = 0, result = :result,
       updated_at = :now
     WHERE (${UNFINISHED}) OR (kind IN (SELECT value FROM json_each(:failed)) AND state = 'failed')`,
    { kinds: kindsToHold(table), failed, result: HELD_BECAUSE[reason], now: Date.now() },
  );
}

/** Holds a job that is asked for, if it is held already or its series is. False if neither is so. */
export function joinHeld(
  db: Db,
  row: Record<'kind' | 'key' | 'peer' | 'payload', string> & { series: string | null },
): boolean {
  const held = `SELECT 1 FROM jobs WHERE state = 'held' AND series = :series
    UNION ALL SELECT 1 FROM jobs WHERE state = 'held' AND kind = :kind AND key = :key`;
  if (!db.get(held, row)) return false;
  db.run(
    `INSERT INTO jobs (kind, key, peer, series, state, updated_at, payload, result)
     VALUES (:kind, :key, :peer, :series, 'held', :now, :payload, :result)
     ON CONFLICT DO UPDATE SET peer = :peer, payload = :payload, updated_at = :now, attempts = 0, again = 0,
       result = iif(state = 'held', result, :result), state = 'held', due_at = NULL, claim = NULL`,
    { ...row, now: Date.now(), result: HELD_BECAUSE.follows },
  );
  return true;
}

/** The earlier jobs of its series go too, and first: sent later, they would undo it. */
export function sendHeldJob(db: Db, id: number): void {
  db.run(
    `UPDATE jobs SET state = 'waiting', due_at = :now, updated_at = :now, result = ''
     WHERE id IN (SELECT id FROM jobs WHERE state = 'held' AND id = :id UNION ALL
       SELECT id FROM jobs WHERE state = 'held' AND id < :id AND series = (SELECT series FROM jobs WHERE id = :id))`,
    { id, now: Date.now() },
  );
}

export function dropHeldJob(db: Db, id: number): void {
  const sql = "UPDATE jobs SET state = 'skipped', result = 'You dropped it.', updated_at = ? WHERE id = ?";
  db.run(sql, Date.now(), id);
}
