import { messageOf, UserError } from '../../errors.js';
import type { Connection } from '../open.js';
import { isScript, type Migration } from './files.js';
import type { Work } from './script.js';
import { refuseTransactionControl, splitSqlFile } from './sql-file.js';

/** One migration in one direction. It runs inside the caller's transaction, with foreign keys off. */
export type Step = (connection: Connection) => Promise<void>;

/** Refuses whatever can be seen to be wrong before anything runs. */
export async function loadStep(migration: Migration, direction: 'up' | 'down'): Promise<Step> {
  const { name } = migration;
  const work = await loadWork(migration, direction).catch((cause) => {
    throw new UserError(`The migration ${name} is refused: ${messageOf(cause)}.`, { cause });
  });
  if (!work) throw new UserError(`The migration ${name} has no down part. To undo it, restore a snapshot.`);

  return async (connection) => {
    try {
      const before = orphans(connection);
      await work(connection);
      if (!connection.inTransaction) throw new Error('it ended the transaction');
      for (const [relation, count] of orphans(connection)) {
        const added = count - (before.get(relation) ?? 0);
        if (added > 0) throw new Error(`it breaks the foreign key from ${relation} in ${added} row(s)`);
      }
    } catch (cause) {
      const subject = direction === 'up' ? 'The migration' : 'Undoing the migration';
      throw new UserError(`${subject} ${name} failed: ${messageOf(cause)}. No change was committed.`, { cause });
    }
  };
}

async function loadWork(migration: Migration, direction: 'up' | 'down'): Promise<Work | undefined> {
  if (isScript(migration)) {
    const { loadScript } = await import('./script.js');
    return (await loadScript(migration))[direction];
  }
  const parts = splitSqlFile(migration.text);
  // Both parts: once the file is applied, its down part can no longer be mended.
  for (const part of Object.values(parts)) refuseTransactionControl(part);
  const sql = parts[direction];
  return sql === undefined ? undefined : (connection) => connection.exec(sql);
}

/** Counted before and after, so that old damage is not blamed on a migration and cannot block an upgrade. */
function orphans(connection: Connection): Map<string, number> {
  const sql = `SELECT "table" || ' to ' || parent, count(*) FROM pragma_foreign_key_check GROUP BY 1`;
  return new Map(connection.prepare<[], [string, number]>(sql).raw().all());
}
