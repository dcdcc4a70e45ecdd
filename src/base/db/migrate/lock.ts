import { statSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { codeOf, messageOf, UserError } from '../../errors.js';
import { type Connection, connect } from '../open.js';
import { isBusy } from '../writer.js';
import { notADatabase } from './failure.js';

export const LOCK_LIMITS = { tryMs: 30_000, tries: 10, totalMs: 120_000, firstBackOffMs: 100 };
const LONGEST_POLL_MS = 25;

export type Notify = (level: 'debug' | 'info' | 'warn', facts: object, message: string) => void;

export interface Waited {
  retries: number;
  lock_wait_ms: number;
}

/** To a tenth of a millisecond. */
export function msSince(start: number): number {
  return Math.round((performance.now() - start) * 10) / 10;
}

function begin(connection: Connection): void {
  // SQLite would take a file of one byte for an empty database, and write over it.
  if (statSync(connection.name).size === 1) throw notADatabase(connection.name);
  // One that is not empty changes its mode only after it has been accepted, so that a refusal leaves it untouched.
  if (connection.pragma('page_count', { simple: true }) === 0) useWal(connection);
  // With foreign keys on, rebuilding a table would cascade into its children. They are checked after each step.
  connection.exec('PRAGMA foreign_keys = OFF; BEGIN IMMEDIATE');
  // Outside WAL mode, a commit has to wait for readers.
  connection.exec(`PRAGMA busy_timeout = ${LOCK_LIMITS.tryMs}`);
}

function useWal(connection: Connection): void {
  if (connection.pragma('journal_mode = WAL', { simple: true }) === 'wal') return;
  throw new UserError(`The file system of ${connection.name} does not support SQLite's WAL mode. Use a local disk.`);
}

/**
 * The write lock of a database, which is its transaction and so cannot outlive a process. Waiting is done on timers:
 * SQLite's own wait blocks the thread, and is skipped when two processes switch to WAL at once.
 */
export class MigrationLock {
  constructor(
    private readonly path: string,
    private readonly notify: Notify,
    readonly waited: Waited = { retries: 0, lock_wait_ms: 0 },
    private readonly limits: typeof LOCK_LIMITS = LOCK_LIMITS,
  ) {}

  /** Runs `work` under `BEGIN IMMEDIATE`. Whatever it does not commit is rolled back. */
  async hold<T>(work: (connection: Connection) => T | Promise<T>, onWait?: () => void): Promise<T> {
    const connection = await this.#retry(begin, onWait);
    let failure = '';
    try {
      return await work(connection);
    } catch (error) {
      failure = `${messageOf(error)}\n`;
      throw error;
    } finally {
      release(connection, failure);
    }
  }

  async switchToWal(): Promise<void> {
    (await this.#retry(useWal)).close();
  }

  async #retry(attempt: (connection: Connection) => void, onWait?: () => void): Promise<Connection> {
    const { waited, limits } = this;
    const first = await this.#try(attempt, 0);
    if (first) return first;
    onWait?.();
    const start = performance.now() - waited.lock_wait_ms;
    for (; ; waited.retries++) {
      const connection = await this.#try(attempt, Math.min(performance.now() + limits.tryMs, start + limits.totalMs));
      waited.lock_wait_ms = msSince(start);
      if (connection) return connection;

      const tries = waited.retries + 1;
      const delay = Math.round(limits.firstBackOffMs * 2 ** waited.retries * (1 + Math.random() / 2));
      const facts = { event: 'migration_lock_busy', try: tries, lock_wait_ms: waited.lock_wait_ms, delay_ms: delay };
      this.notify(tries <= 3 ? 'debug' : tries <= 7 ? 'info' : 'warn', facts, 'The database is locked');
      if (tries >= limits.tries || waited.lock_wait_ms + delay >= limits.totalMs) throw this.#stayedLocked(tries);
      await sleep(delay);
    }
  }

  /** Resolves to a new connection on which `attempt` has succeeded, or to nothing at `deadline`. */
  async #try(attempt: (connection: Connection) => void, deadline: number): Promise<Connection | undefined> {
    let connection: Connection | undefined;
    for (let misses = 0; ; misses++) {
      try {
        connection ??= connect(this.path, { timeout: 0 });
        attempt(connection);
        return connection;
      } catch (error) {
        const isContended = isBusy(error) || codeOf(error) === 'SQLITE_PROTOCOL';
        if (!isContended || performance.now() >= deadline) {
          connection?.close();
          if (isContended) return undefined;
          throw error;
        }
      }
      await sleep(1 + Math.random() * Math.min(misses, LONGEST_POLL_MS));
    }
  }

  #stayedLocked(tries: number): UserError {
    return new UserError(`The database ${this.path} stayed locked for ${Math.round(this.waited.lock_wait_ms / 1000)} s (${tries} ${tries === 1 ? 'try' : 'tries'}), so it could not be migrated. Likely causes:
  - Another StarPunk is still in a long migration. Let it finish, then start again.
  - A program such as the sqlite3 shell has a transaction open. Find it with "fuser -v ${this.path}" and close it.
  - The file is on a network file system, whose locks SQLite cannot rely on. Move DATA_DIR to a local disk.`);
  }
}

function release(connection: Connection, failure: string): void {
  try {
    if (connection.inTransaction) connection.exec('ROLLBACK');
  } catch (cause) {
    throw new UserError(
      `${failure}The rollback failed: ${messageOf(cause)}. StarPunk cannot go on. SQLite discards uncommitted changes when the file is next opened; check it with "starpunk doctor", and if it is damaged, restore the newest snapshot.`,
      { cause },
    );
  }
  connection.close();
}
