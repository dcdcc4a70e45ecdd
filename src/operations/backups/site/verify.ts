import { hasSchema } from '../../../base/db/migrate/ledger.js';
import { connect } from '../../../base/db/open.js';
import { mediaInDatabase } from './media-files.js';

/** Throws unless the copy of a database at `path` is sound. Returns the media files that it names. */
export function verifyCopy(path: string): string[] {
  const connection = connect(path, { fileMustExist: true });
  try {
    const verdict = connection.pragma('integrity_check(1)', { simple: true });
    if (verdict !== 'ok') throw new Error(`the database is damaged (${verdict})`);
    if (!hasSchema(connection)) throw new Error('the database has no tables');
    return mediaInDatabase(connection);
  } finally {
    connection.close();
  }
}
