import { codeOf, messageOf, UserError } from '../../errors.js';

const RESTORE = 'put a backup back with "starpunk restore FILE"';

export function isDamage(error: unknown): boolean {
  return /^SQLITE_(NOTADB|CORRUPT)/.test(codeOf(error));
}

export function notADatabase(path: string): UserError {
  return new UserError(`The file ${path} is not a SQLite database. Check DATABASE_PATH, or ${RESTORE}.`);
}

/** Turns SQLite's trouble with a database file into advice. Any other error is returned as it is. */
export function explainFailure(cause: unknown, path: string): unknown {
  if (!codeOf(cause).startsWith('SQLITE_')) return cause;
  if (codeOf(cause) === 'SQLITE_NOTADB') return notADatabase(path);
  const message = isDamage(cause)
    ? `The database ${path} is damaged (${messageOf(cause)}). To recover, ${RESTORE}.`
    : `Cannot use the database ${path}: ${messageOf(cause)}. Check that its disk has room and can be written to.`;
  return new UserError(message, { cause });
}
