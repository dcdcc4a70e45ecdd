import type Sqlite from 'better-sqlite3';
import { requirePackage } from '../package.js';
import { Stopwatch } from '../stopwatch.js';
import { Db } from './db.js';

export type Connection = Sqlite.Database;

const Database: typeof Sqlite = requirePackage('better-sqlite3');

/** A bare connection on which a commit survives power loss. */
export function connect(path: string, options: Sqlite.Options = {}): Connection {
  const connection = new Database(path, options);
  try {
    connection.exec('PRAGMA synchronous = FULL; PRAGMA fullfsync = ON; PRAGMA foreign_keys = ON');
  } catch (error) {
    connection.close();
    throw error;
  }
  return connection;
}

/** Opens a database that the migration runner has made, and has put in WAL mode. */
export function openDatabase(path: string, stopwatch: Stopwatch = new Stopwatch()): Db {
  const connection = connect(path, { fileMustExist: true });
  // Each write's savepoint keeps a journal, which would otherwise be a temporary file.
  connection.exec('PRAGMA temp_store = MEMORY; PRAGMA journal_size_limit = 16777216');
  return new Db(connection, stopwatch);
}

export function tableExists(connection: Connection, name: string): boolean {
  const sql = "SELECT 1 FROM sqlite_schema WHERE type = 'table' AND name = ? COLLATE NOCASE";
  return connection.prepare(sql).get(name) !== undefined;
}
