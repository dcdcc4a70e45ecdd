import { pathToFileURL } from 'node:url';
import type { Connection } from '../open.js';
import type { Migration } from './files.js';
import { tableExists } from './ledger.js';
import { refuseTransactionControl } from './sql-file.js';

type Step = (connection: Connection) => Promise<void>;

/** The `up` and `down` of a script migration. */
export async function loadScript({ path, checksum }: Migration): Promise<{ up: Step; down?: Step }> {
  const { up, down } = await import(`${pathToFileURL(path)}?${checksum}`);
  if (typeof up !== 'function') throw new Error('it does not export a function named up');
  return {
    up: (connection) => up(guarded(connection), helpers(connection)),
    down: typeof down === 'function' ? (connection) => down(guarded(connection), helpers(connection)) : undefined,
  };
}

/** The connection, except that it runs nothing that would end the transaction, or that would come after its end. */
function guarded(connection: Connection): Connection {
  const checked = (sql: string): string => {
    if (!connection.inTransaction) throw new Error('it went on after an error had ended the transaction');
    refuseTransactionControl(sql);
    return sql;
  };
  const database: Connection = Object.assign(Object.create(connection), {
    prepare: (sql: string) => connection.prepare(checked(sql)),
    exec(sql: string) {
      connection.exec(checked(sql));
      return database;
    },
  });
  return database;
}

function helpers(connection: Connection): Record<string, (...names: string[]) => boolean> {
  const finds = (sql: string, ...names: string[]): boolean => connection.prepare(sql).get(...names) !== undefined;
  return {
    tableExists: (table) => tableExists(connection, table),
    columnExists: (table, column) =>
      finds('SELECT 1 FROM pragma_table_xinfo(?) WHERE name = ? COLLATE NOCASE', table, column),
    indexExists: (index) =>
      finds("SELECT 1 FROM sqlite_schema WHERE type = 'index' AND name = ? COLLATE NOCASE", index),
  };
}
