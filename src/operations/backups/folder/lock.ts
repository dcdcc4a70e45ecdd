import { existsSync } from 'node:fs';
import type Sqlite from 'better-sqlite3';
import { isBusy } from '../../../base/db/writer.js';
import { requirePackage } from '../../../base/package.js';

const Database: typeof Sqlite = requirePackage('better-sqlite3');

// These locks are SQLite's, on an empty file. The system ends them with their process, and no clock comes into it.

export interface Lock {
  close(): unknown;
}

function attempt(path: string, sql: string, timeout: number): Lock | undefined {
  const connection = new Database(path, { timeout });
  try {
    return connection.exec(sql);
  } catch (error) {
    connection.close();
    if (isBusy(error)) return undefined;
    throw error;
  }
}

/** Blocks for up to `waitMs`. Returns nothing if another holds the lock. */
export function takeLock(path: string, waitMs: number): Lock | undefined {
  return attempt(path, 'PRAGMA journal_mode = MEMORY; BEGIN EXCLUSIVE', waitMs);
}

export function isLocked(path: string): boolean {
  return existsSync(path) && !attempt(path, 'PRAGMA schema_version', 0)?.close();
}
