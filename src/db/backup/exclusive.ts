import { existsSync } from 'node:fs';
import type Sqlite from 'better-sqlite3';
import { UserError } from '../../errors.js';
import { requirePackage } from '../../package.js';
import { isDamage } from '../migrate/failure.js';
import type { Connection } from '../open.js';
import { isBusy } from '../writer.js';

// Not `connect`: that reads the file at once, and for a damaged one would fail before the lock was tried.
const Database: typeof Sqlite = requirePackage('better-sqlite3');

/**
 * Shuts every other process out of a database until the result is closed, and folds its WAL into the file.
 * In WAL mode even an idle connection holds a shared lock, so this fails while a server runs, and only then.
 */
export function lockOutOthers(path: string): Connection | undefined {
  if (!existsSync(path)) return undefined;
  const connection = new Database(path, { fileMustExist: true, timeout: 0 });
  try {
    return connection.exec('PRAGMA locking_mode = EXCLUSIVE; PRAGMA journal_mode = MEMORY; BEGIN EXCLUSIVE; COMMIT');
  } catch (error) {
    connection.close();
    if (isDamage(error)) return undefined;
    if (!isBusy(error)) throw error;
    throw new UserError(
      `The database ${path} is in use: the server is running, or another program has it open. Stop it, then restore. Nothing was changed.`,
    );
  }
}
