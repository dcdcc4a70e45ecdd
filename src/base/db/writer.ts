import type Sqlite from 'better-sqlite3';
import { codeOf, Unavailable } from '../errors.js';
import type { Stopwatch } from '../stopwatch.js';

const WRITE_WAIT_MS = 5000;
/** Bounds how long one transaction keeps other processes, and this one's readers, waiting. */
const TRANSACTION_MS = 50;
/** Readers in WAL mode wait only for another process's crash recovery. */
const READ_WAIT_MS = 1000;

interface Write {
  /** Does the work, and returns the function that reports its success. */
  run(): () => void;
  reject(error: unknown): void;
  deadline: number;
}

/**
 * Commits the writes that arrive together in one transaction, each under its own savepoint, so that they share
 * one fsync. It waits for the lock on a timer: SQLite's own wait would block the thread, and with it all readers.
 */
export class Writer {
  #queue: Write[] = [];
  #scheduled = false;
  #misses = 0;
  readonly #savepoint: (write: Write) => () => void;

  constructor(
    private readonly connection: Sqlite.Database,
    private readonly stopwatch: Stopwatch,
  ) {
    connection.exec(`PRAGMA busy_timeout = ${READ_WAIT_MS}`);
    this.#savepoint = connection.transaction((write: Write) => write.run());
  }

  enqueue<T>(work: () => T, waitMs: number = WRITE_WAIT_MS): Promise<T> {
    return new Promise((resolve, reject) => {
      const run = (): (() => void) => {
        const result = work();
        if (result instanceof Promise) throw new TypeError('The work in db.write() has to be synchronous');
        return () => resolve(result);
      };
      this.#queue.push({ run, reject: (error) => reject(explain(error)), deadline: performance.now() + waitMs });
      this.#schedule();
    });
  }

  flush(): void {
    if (this.#queue.length === 0) return;
    try {
      this.#begin();
    } catch (error) {
      this.#giveUp(error);
      return;
    }
    this.#misses = 0;
    this.stopwatch.time('transaction', 'write', () => this.#commitBatch());
  }

  #schedule(): void {
    if (this.#scheduled || this.#queue.length === 0) return;
    this.#scheduled = true;
    const attempt = (): void => {
      this.#scheduled = false;
      this.flush();
      this.#schedule();
    };
    if (this.#misses === 0) setImmediate(attempt);
    else setTimeout(attempt, 1 + Math.random() * Math.min(this.#misses / 4, 20));
  }

  #begin(): void {
    try {
      this.connection.exec('PRAGMA busy_timeout = 0; BEGIN IMMEDIATE');
    } finally {
      this.connection.exec(`PRAGMA busy_timeout = ${READ_WAIT_MS}`);
    }
  }

  /** Fails the writes whose wait is over, or all of them when the trouble is not a lock. */
  #giveUp(error: unknown): void {
    const cutoff = isBusy(error) ? performance.now() : Number.POSITIVE_INFINITY;
    for (const write of this.#queue) if (write.deadline <= cutoff) write.reject(error);
    this.#queue = this.#queue.filter((write) => write.deadline > cutoff);
    this.#misses = this.#queue.length > 0 ? this.#misses + 1 : 0;
  }

  #commitBatch(): void {
    const taken: Write[] = [];
    const reports: (() => void)[] = [];
    const end = performance.now() + TRANSACTION_MS;
    try {
      for (const write of this.#queue) {
        taken.push(write);
        try {
          reports.push(this.#savepoint(write));
        } catch (error) {
          // A full disk makes SQLite roll back the whole transaction, earlier savepoints included.
          if (!this.connection.inTransaction) throw error;
          write.reject(error);
        }
        if (performance.now() > end) break;
      }
      this.connection.exec('COMMIT');
      for (const report of reports) report();
    } catch (error) {
      for (const write of taken) write.reject(error);
      if (this.connection.inTransaction) this.connection.exec('ROLLBACK');
    } finally {
      this.#queue.splice(0, taken.length);
    }
  }
}

export function isBusy(error: unknown): boolean {
  return codeOf(error).startsWith('SQLITE_BUSY');
}

function explain(cause: unknown): unknown {
  if (isBusy(cause)) {
    return new Unavailable('The database is locked by another program. Nothing was saved; try again.', { cause });
  }
  if (/^SQLITE_(FULL|IOERR|READONLY|CANTOPEN)/.test(codeOf(cause))) {
    return new Unavailable("The server's disk is full or cannot be written to. Nothing was saved.", { cause });
  }
  return cause;
}
