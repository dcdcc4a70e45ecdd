import type { Db } from '../../../base/db/db.js';
import type { ImportOptions, Progress } from '../pipeline/import.js';
import type { Summary } from '../report.js';

/** An import whose worker has not reported for this long has died with it. */
export const SILENCE_MS = 30_000;

export interface Upload {
  folder: string;
  name: string;
}

export interface ImportRun extends Upload {
  id: number;
  options: ImportOptions;
  state: 'running' | 'done' | 'failed' | 'interrupted';
  done: number;
  total: number | null;
  seenAt: number;
  error: string | null;
  summary: Summary | null;
}

export type Ending = { summary: Summary } | { error: string };

export function findRun(db: Db): ImportRun | undefined {
  const row = db.get<Omit<ImportRun, 'options' | 'summary'> & { options: string; summary: string | null }>(
    'SELECT id, folder, name, options, state, done, total, seen_at AS seenAt, error, summary FROM imports',
  );
  if (!row) return undefined;
  const state = row.state === 'running' && Date.now() - row.seenAt > SILENCE_MS ? 'interrupted' : row.state;
  return { ...row, state, options: JSON.parse(row.options), summary: JSON.parse(row.summary ?? 'null') };
}

export function removeRun(db: Db): void {
  db.run('DELETE FROM imports');
}

/** Takes the place of the run before it. Returns its id. */
export function insertRun(db: Db, { folder, name }: Upload, options: ImportOptions): number {
  removeRun(db);
  const sql = "INSERT INTO imports (folder, name, options, state, seen_at) VALUES (?, ?, ?, 'running', ?)";
  return Number(db.run(sql, folder, name, JSON.stringify(options), Date.now()).lastInsertRowid);
}

export function recordProgress(db: Db, id: number, { done, total }: Progress): void {
  db.run('UPDATE imports SET done = ?, total = ?, seen_at = ? WHERE id = ?', done, total ?? null, Date.now(), id);
}

export function recordEnding(db: Db, id: number, ending: Ending): void {
  const values = 'summary' in ending ? ['done', JSON.stringify(ending.summary), null] : ['failed', null, ending.error];
  db.run('UPDATE imports SET state = ?, summary = ?, error = ?, seen_at = ? WHERE id = ?', ...values, Date.now(), id);
}
