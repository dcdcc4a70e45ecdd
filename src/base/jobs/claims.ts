import { randomUUID } from 'node:crypto';
import type { Db } from '../db/db.js';
import type { JobKind, Outcome } from './job.js';

/** How long the job of a worker that died stays untouched. A living worker keeps renewing. */
export const LEASE_MS = 6000;
/** For each kind and outcome, so that strangers' failures cannot push out the record of what was sent. */
export const KEPT_JOBS = 500;

export interface ClaimedJob {
  id: number;
  kind: JobKind;
  peer: string;
  /** As JSON. */
  payload: string;
  /** This one included. */
  attempts: number;
  /** Only its holder can renew or end the job: a worker that stalled past its lease has no more say. */
  claim: string;
}

export function isAnyJobDue(db: Db): boolean {
  return db.get('SELECT 1 FROM jobs WHERE due_at <= ? LIMIT 1', Date.now()) !== undefined;
}

/** The job that has been due longest, of those whose peer is free and whose turn it is. A lapsed lease makes it due. */
export function nextJobId(db: Db, kind: JobKind): number | undefined {
  const sql = `SELECT id FROM jobs INDEXED BY jobs_due_by_kind WHERE due_at <= :now AND kind = :kind
    AND peer NOT IN (SELECT peer FROM jobs INDEXED BY jobs_by_state
      WHERE kind = :kind AND state = 'running' AND due_at > :now)
    AND NOT EXISTS (SELECT 1 FROM jobs AS earlier INDEXED BY jobs_in_series
      WHERE earlier.series = jobs.series AND earlier.id < jobs.id AND earlier.due_at IS NOT NULL)
    ORDER BY due_at LIMIT 1`;
  return db.get<{ id: number }>(sql, { kind, now: Date.now() })?.id;
}

export function claimJob(db: Db, kind: JobKind): ClaimedJob | undefined {
  const now = Date.now();
  return db.get(
    `UPDATE jobs SET state = 'running', claim = :claim, due_at = :until, attempts = attempts + 1, again = 0,
       updated_at = :now
     WHERE id = :id RETURNING id, kind, peer, payload, attempts, claim`,
    { id: nextJobId(db, kind) ?? null, claim: randomUUID(), until: now + LEASE_MS, now },
  );
}

export function renewLease(db: Db, { id, claim }: ClaimedJob): void {
  db.run('UPDATE jobs SET due_at = ? WHERE id = ? AND claim = ?', Date.now() + LEASE_MS, id, claim);
}

/** Hands a job back, due at once, as if this try had not been made. */
export function releaseJob(db: Db, { id, claim }: ClaimedJob): void {
  const sql = `UPDATE jobs SET state = 'waiting', claim = NULL, due_at = max(?, again), attempts = max(attempts - 1, 0)
    WHERE id = ? AND claim = ?`;
  db.run(sql, Date.now(), id, claim);
}

/** How a try ended: for good, or until `dueAt`. Until `peerDueAt`, the peer's other jobs wait as well. */
export type Ending = Outcome | { state: 'waiting'; result: string; dueAt: number; peerDueAt?: number };

export function endAttempt(db: Db, job: ClaimedJob, ending: Ending): void {
  const { id, kind, peer, claim } = job;
  if (ending.state !== 'waiting' && ending.againAt !== undefined) {
    db.run('UPDATE jobs SET attempts = 0 WHERE id = ? AND claim = ?', id, claim);
    endAttempt(db, job, { state: 'waiting', result: ending.result, dueAt: ending.againAt });
    return;
  }
  if (ending.state === 'waiting' && ending.peerDueAt) {
    const sql = `UPDATE jobs INDEXED BY jobs_due_by_kind SET due_at = :until
      WHERE kind = :kind AND due_at < :until AND peer = :peer AND state = 'waiting'`;
    db.run(sql, { kind, peer, until: ending.peerDueAt });
  }
  db.run(
    `UPDATE jobs SET state = iif(again, 'waiting', :state), due_at = iif(again, again, :dueAt), claim = NULL,
       result = :result, updated_at = :now
     WHERE id = :id AND claim = :claim`,
    { dueAt: null, ...ending, id, claim, now: Date.now() },
  );
  if (ending.state === 'waiting') return;
  // Pruning here leaves an idle queue with nothing to write.
  const sql = `DELETE FROM jobs WHERE id IN
    (SELECT id FROM jobs WHERE kind = ? AND state = ? ORDER BY updated_at DESC, id DESC LIMIT -1 OFFSET ?)`;
  db.run(sql, kind, ending.state, KEPT_JOBS);
}
