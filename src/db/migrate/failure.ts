import { codeOf, messageOf, UserError } from '../../errors.js';

export function isDamage(error: unknown): boolean {
  return /^SQLITE_(NOTADB|CORRUPT)/.test(codeOf(error));
}

/** Turns SQLite's trouble with a database file into advice. Any other error is returned as it is. */
export function explainFailure(cause: unknown, path: string): unknown {
  const code = codeOf(cause);
  if (!code.startsWith('SQLITE_')) return cause;
  const restore = 'put a backup back with "starpunk restore FILE"';
  let message = `Cannot use the database ${path}: ${messageOf(cause)}. Check that its disk has room and can be written to.`;
  if (isDamage(cause)) message = `The database ${path} is damaged (${messageOf(cause)}). To recover, ${restore}.`;
  if (code === 'SQLITE_NOTADB')
    message = `The file ${path} is not a SQLite database. Check DATABASE_PATH, or ${restore}.`;
  return new UserError(message, { cause });
}
