import { type Connection, connect } from './open.js';

/**
 * A backup or snapshot says that it is one, until it is first served. The mark is in the file's header, so it fits
 * every schema, and comes along however the file is put back.
 */
const COPY = 1;

export function markAsCopy(path: string): void {
  const connection = connect(path, { fileMustExist: true });
  try {
    connection.pragma(`user_version = ${COPY}`);
  } finally {
    connection.close();
  }
}

export function isMarkedAsCopy(connection: Connection): boolean {
  return connection.pragma('user_version', { simple: true }) === COPY;
}

export function clearCopyMark(connection: Connection): void {
  connection.pragma('user_version = 0');
}
