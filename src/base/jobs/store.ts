import type { Db } from '../db/db.js';
import { joinHeld } from './held.js';
import type { JobKind, JobState, Payloads } from './job.js';

export interface NewJob<Kind extends JobKind> {
  kind: Kind;
  /** Jobs of one kind with the same key are one job. */
  key: string;
  /** The host that it talks to. Each peer gets one job of a kind at a time. */
  peer: string;
  payload: Payloads[Kind];
  /** Asking again moves the time back, so a run of requests ends in one job. */
  delayMs?: number;
  /** It waits until the series' earlier jobs have ended, with all their tries. A key keeps its first place. */
  series?: string;
  /** Its key stands for news of any kind, so asking again is no repeat, and ends a hold. */
  isNews?: boolean;
}

/**
 * Call it in the transaction of the change that causes the job. A running job finishes, and then runs again: the
 * column `again` holds when. A held job stays held, and so does what follows it in its series.
 */
export function enqueue<Kind extends JobKind>(db: Db, job: NewJob<Kind>): void {
  const { kind, key, peer, delayMs = 0, series = null } = job;
  const row = { kind, key, peer, series, now: Date.now(), payload: JSON.stringify(job.payload) };
  if (!job.isNews && joinHeld(db, row)) return;
  db.run(
    `INSERT INTO jobs (kind, key, peer, series, state, due_at, updated_at, payload)
     VALUES (:kind, :key, :peer, :series, 'waiting', :dueAt, :now, :payload)
     ON CONFLICT DO UPDATE SET peer = :peer, payload = :payload, updated_at = :now, attempts = 0, result = '',
       again = iif(state = 'running', :dueAt, 0), due_at = iif(state = 'running', due_at, :dueAt),
       state = iif(state = 'running', state, 'waiting')`,
    { ...row, dueAt: row.now + delayMs },
  );
}

/** For a running job that has just taken in all that it was asked for again. */
export function cancelRerun(db: Db, kind: JobKind, key: string): void {
  db.run('UPDATE jobs SET again = 0 WHERE kind = ? AND key = ?', kind, key);
}

/** Makes a job that is neither running nor held due now, with all its tries ahead of it. False if there is no such job. */
export function retryJob(db: Db, id: number): boolean {
  const sql = `UPDATE jobs SET state = 'waiting', due_at = :now, updated_at = :now, attempts = 0
    WHERE id = :id AND state NOT IN ('running', 'held')`;
  return db.run(sql, { id, now: Date.now() }).changes > 0;
}

/** Ends the pause of all that wait for one peer. */
export function retryJobsOf(db: Db, kind: JobKind, peer: string): void {
  const sql = "UPDATE jobs SET due_at = min(due_at, :now) WHERE kind = :kind AND state = 'waiting' AND peer = :peer";
  db.run(sql, { kind, peer, now: Date.now() });
}

/** How many jobs of a kind are unfinished, in all and for one peer. The job with this key is left out. */
export function countUnfinished(
  db: Db,
  { kind, key, peer }: Pick<NewJob<JobKind>, 'kind' | 'key' | 'peer'>,
): { total: number; ofPeer: number } {
  const sql = `SELECT count(*) AS total, count(*) FILTER (WHERE peer = :peer) AS ofPeer FROM jobs
    WHERE kind = :kind AND state IN ('waiting', 'running') AND key <> :key`;
  return db.get(sql, { kind, key, peer }) ?? { total: 0, ofPeer: 0 };
}

export type ListedJob = {
  [Kind in JobKind]: {
    id: number;
    kind: Kind;
    payload: Payloads[Kind];
    state: JobState;
    attempts: number;
    dueAt: number | null;
    updatedAt: number;
    result: string;
  };
}[JobKind];

/** `clauses` is the SQL from `WHERE` on. */
function selectJobs(db: Db, clauses: string, parameters: object): ListedJob[] {
  const sql = `SELECT id, kind, payload, state, attempts, due_at AS dueAt, updated_at AS updatedAt, result
    FROM jobs ${clauses}`;
  return db
    .all<Omit<ListedJob, 'payload'> & { payload: string }>(sql, parameters)
    .map((row) => ({ ...row, payload: JSON.parse(row.payload) }));
}

/** The most recently active first. */
export function listJobs(db: Db, states: readonly JobState[], limit: number, offset = 0): ListedJob[] {
  const clauses = `WHERE state IN (SELECT value FROM json_each(:states))
    ORDER BY updated_at DESC, id DESC LIMIT :limit OFFSET :offset`;
  return selectJobs(db, clauses, { states: JSON.stringify(states), limit, offset });
}

/** In the order in which they were first asked for. */
export function listHeldJobs(db: Db): ListedJob[] {
  return selectJobs(db, "WHERE state = 'held' ORDER BY id", {});
}

/** Undefined also for a finished job that has been pruned. */
export function findJob(db: Db, kind: JobKind, key: string): ListedJob | undefined {
  return selectJobs(db, 'WHERE kind = :kind AND key = :key', { kind, key })[0];
}

export function countJobs(db: Db, states: readonly JobState[]): number {
  const sql = 'SELECT count(*) AS count FROM jobs WHERE state IN (SELECT value FROM json_each(?))';
  return db.get<{ count: number }>(sql, JSON.stringify(states))?.count ?? 0;
}
