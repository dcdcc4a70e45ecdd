import { existsSync } from 'node:fs';
import type Sqlite from 'better-sqlite3';
import { UserError } from '../errors.js';
import { requirePackage } from '../package.js';
import { isDamage } from './migrate/failure.js';
import type { Connection } from './open.js';
import { isBusy } from './writer.js';

// Not `connect`: that reads the file at once, and for a damaged one would fail before the lock was tried.
const Database: typeof Sqlite = requirePackage('better-sqlite3');

/** In WAL mode even an idle connection holds a shared lock, so this fails while a server runs, and only then. */
function lockExclusively(path: string, pragmas: string): Connection | undefined {
  if (!existsSync(path)) return undefined;
  const connection = new Database(path, { fileMustExist: true, timeout: 0 });
  try {
    return connection.exec(`PRAGMA locking_mode = EXCLUSIVE; ${pragmas} BEGIN EXCLUSIVE; COMMIT`);
  } catch (error) {
    connection.close();
    if (isDamage(error)) return undefined;
    if (!isBusy(error)) throw error;
    throw new UserError(
      `The database ${path} is in use: the server is running, or another program has it open. Stop it, then try again. Nothing was changed.`,
    );
  }
}

/** Shuts every other process out of a database until the result is closed, and folds its WAL into the file. */
export function lockOutOthers(path: string): Connection | undefined {
  return lockExclusively(path, 'PRAGMA journal_mode = MEMORY;');
}

export function refuseIfInUse(path: string): void {
  lockExclusively(path, '')?.close();
}
