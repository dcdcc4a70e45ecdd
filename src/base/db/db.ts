import type Sqlite from 'better-sqlite3';
import type { Stopwatch } from '../stopwatch.js';
import { Writer } from './writer.js';

/** A value for a `?`, or an object of values for `:names`. */
type Parameter = string | number | bigint | null | object;

/** Plain SQL with cached statements. Values always go in as parameters. */
export class Db {
  readonly #statements = new Map<string, Sqlite.Statement<Parameter[]>>();
  readonly #writer: Writer;
  readonly #snapshot: (work: () => unknown) => unknown;

  constructor(
    readonly connection: Sqlite.Database,
    private readonly stopwatch: Stopwatch,
  ) {
    this.#writer = new Writer(connection, stopwatch);
    this.#snapshot = connection.transaction((work: () => unknown) => work());
  }

  get<Row>(sql: string, ...parameters: Parameter[]): Row | undefined {
    return this.stopwatch.time('query', sql, () => this.#statement(sql).get(...parameters) as Row | undefined);
  }

  all<Row>(sql: string, ...parameters: Parameter[]): Row[] {
    return this.stopwatch.time('query', sql, () => this.#statement(sql).all(...parameters) as Row[]);
  }

  /** Runs synchronous queries on one snapshot. They agree with each other, and take SQLite's read lock only once. */
  read<T>(work: () => T): T {
    return this.connection.inTransaction ? work() : (this.#snapshot(work) as T);
  }

  /** Changes data. Only valid inside `write`. */
  run(sql: string, ...parameters: Parameter[]): Sqlite.RunResult {
    if (!this.connection.inTransaction) throw new Error('A change has to be made inside db.write()');
    return this.stopwatch.time('query', sql, () => this.#statement(sql).run(...parameters));
  }

  /**
   * Runs synchronous `work` atomically under `BEGIN IMMEDIATE`, and resolves once it is on disk.
   * Rejects with `Unavailable` when the database is full, or stays locked for `waitMs`.
   */
  write<T>(work: () => T, waitMs?: number): Promise<T> {
    return this.#writer.enqueue(work, waitMs);
  }

  close(): void {
    this.#writer.flush();
    this.connection.close();
  }

  #statement(sql: string): Sqlite.Statement<Parameter[]> {
    let statement = this.#statements.get(sql);
    if (!statement) {
      statement = this.connection.prepare<Parameter[]>(sql);
      this.#statements.set(sql, statement);
    }
    return statement;
  }
}
