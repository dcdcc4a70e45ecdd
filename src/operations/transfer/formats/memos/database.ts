import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import Database from 'better-sqlite3';
import { codeOf, isDiskFull, messageOf, UserError } from '../../../../base/errors.js';
import { oneLine, shorten } from '../../../../base/text.js';
import type { ValueObject } from '../../../../core/notes/properties.js';
import type { ArchiveFile } from '../../archive/archive.js';
import type { Reading } from '../../reading.js';

/** Reads only plain tables and stored columns, so that nothing which the file defines is ever run. */
export class Tables {
  constructor(private readonly db: Database.Database) {}

  has(table: string): boolean {
    const sql = "SELECT 1 FROM pragma_table_list WHERE schema = 'main' AND type = 'table' AND name = ?";
    return this.db.prepare(sql).get(table) !== undefined;
  }

  /** With those of `wanted` that the table has: each version of Memos has other columns. */
  *rows(table: string, wanted: string): Generator<ValueObject> {
    const columns = this.#stored(table).filter((name) => wanted.split(' ').includes(name));
    if (columns.length === 0) return;
    const sql = `SELECT ${columns.map((name) => `CAST("${name}" AS TEXT) AS "${name}"`).join()} FROM "${table}"`;
    yield* this.db.prepare<[], ValueObject>(sql).iterate();
  }

  blob(table: string, id: string, maxBytes: number): Buffer | undefined {
    if (!this.#stored(table).includes('blob')) return undefined;
    const sql = `SELECT "blob" FROM "${table}" WHERE id = ? AND length("blob") BETWEEN 1 AND ?`;
    const bytes = this.db.prepare(sql).pluck().get(id, maxBytes);
    return Buffer.isBuffer(bytes) ? bytes : undefined;
  }

  #stored(table: string): string[] {
    const sql = 'SELECT name FROM pragma_table_xinfo(?) WHERE hidden = 0';
    return this.has(table) ? this.db.prepare<[string], string>(sql).pluck().all(table) : [];
  }
}

/** Opens a copy, with the log that holds the latest changes while Memos runs. The original is never touched. */
export async function withTables(
  reading: Reading,
  file: ArchiveFile,
  work: (tables: Tables) => Promise<void>,
): Promise<void> {
  const folder = await mkdtemp(join(reading.scratchFolder, '.starpunk-'));
  const remove = (): Promise<void> => rm(folder, { recursive: true, force: true });
  const copy = join(folder, 'memos.db');
  const log = reading.archive.find(`${file.path}-wal`);
  let db: Database.Database | undefined;
  try {
    await writeFile(copy, file.read());
    if (log) await writeFile(`${copy}-wal`, log.read());
    db = new Database(copy);
    db.exec('PRAGMA trusted_schema = OFF; PRAGMA cell_size_check = ON; PRAGMA query_only = ON');
    db.prepare('SELECT count(*) FROM sqlite_schema').get();
    if (!log && db.pragma('journal_mode', { simple: true }) === 'wal') {
      reading.report.notice(
        'While Memos runs, its latest changes are in a -wal file. Stop it first, or import its whole folder.',
      );
    }
    // It holds passwords. Open files need no name, so not even a kill leaves it behind from here on.
    await remove();
    await work(new Tables(db));
  } catch (cause) {
    if (isDiskFull(cause) || !codeOf(cause).startsWith('SQLITE_')) throw cause;
    throw new UserError(
      `${file.path} is damaged (${shorten(oneLine(messageOf(cause)), 100)}). Stop Memos and copy it again.`,
      { cause },
    );
  } finally {
    db?.close();
    await remove();
  }
}
