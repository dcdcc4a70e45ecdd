import type Sqlite from 'better-sqlite3';
import { requirePackage } from '../package.js';
import { isBusy } from './writer.js';

const Database: typeof Sqlite = requirePackage('better-sqlite3');

export type Unlock = () => void;

/**
 * Locks an empty file against every other process, or gives nothing if one has it. The system unlocks it when its
 * holder dies, so nobody waits for a lease to run out. SQLite is only here because Node cannot lock a file.
 * The wait blocks the process. With none, two that try at the same instant can both be refused.
 */
export function tryFileLock(path: string, waitMs = 0): Unlock | undefined {
  const connection = new Database(path, { timeout: waitMs });
  try {
    connection.exec('PRAGMA journal_mode = MEMORY; BEGIN EXCLUSIVE');
    return () => void connection.close();
  } catch (error) {
    connection.close();
    if (isBusy(error)) return undefined;
    throw error;
  }
}
