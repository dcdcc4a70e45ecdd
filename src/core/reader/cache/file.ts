import { mkdirSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { crc32 } from 'node:zlib';
import { tryFileLock } from '../../../base/db/file-lock.js';
import { isDamage } from '../../../base/db/migrate/failure.js';
import { type Connection, connect } from '../../../base/db/open.js';
import { Unavailable } from '../../../base/errors.js';
import { SCHEMA } from './schema.js';

const FILE = 'reader.db';
const LOCK_WAIT_MS = 2000;
const VERSION = crc32(SCHEMA) | 0;

export interface CacheFile {
  connection: Connection;
  /** No other file gets this number while the connection is open. */
  inode: bigint | undefined;
}

export function inodeIn(folder: string): bigint | undefined {
  return statSync(join(folder, FILE), { bigint: true, throwIfNoEntry: false })?.ino;
}

function connectIfSound(path: string): Connection | undefined {
  let connection: Connection | undefined;
  try {
    connection = connect(path);
    if (connection.pragma('user_version', { simple: true }) === VERSION) return connection;
  } catch (error) {
    if (!isDamage(error)) throw error;
  }
  connection?.close();
  return undefined;
}

function createAnew(path: string): Connection {
  // Other workers may still have the former file's journal open, and must not share it with this one.
  for (const ending of ['', '-wal', '-shm']) rmSync(path + ending, { force: true });
  return connect(path).exec(`PRAGMA auto_vacuum = INCREMENTAL; PRAGMA journal_mode = WAL;
    BEGIN; ${SCHEMA} PRAGMA user_version = ${VERSION}; COMMIT`);
}

/** Opens the cache, or makes it anew if it is missing, unreadable, of another release, or the file that was `damaged`. */
export function openCacheFile(folder: string, damaged?: bigint): CacheFile {
  mkdirSync(folder, { recursive: true, mode: 0o700 });
  const unlock = tryFileLock(join(folder, 'opening.lock'), LOCK_WAIT_MS);
  if (!unlock) throw new Unavailable("The reader's posts are locked by another program. Try again.");
  try {
    const path = join(folder, FILE);
    const found = inodeIn(folder);
    const connection = (found !== undefined && found !== damaged && connectIfSound(path)) || createAnew(path);
    // A power cut may take the last posts with it, which is not worth a sync for each.
    connection.exec('PRAGMA synchronous = NORMAL; PRAGMA temp_store = MEMORY; PRAGMA journal_size_limit = 4194304');
    // better-sqlite3 would let each worker keep 16 MB of pages.
    connection.exec('PRAGMA cache_size = -2000');
    return { connection, inode: inodeIn(folder) };
  } finally {
    unlock();
  }
}
