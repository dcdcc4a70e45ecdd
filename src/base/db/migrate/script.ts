import { pathToFileURL } from 'node:url';
import { type Connection, tableExists } from '../open.js';
import type { Migration } from './files.js';
import { refuseTransactionControl } from './sql-file.js';

type ScriptFunction = (connection: Connection, helpers: object) => unknown;
export type Work = (connection: Connection) => unknown;

/** The `up` and `down` of a script migration. */
export async function loadScript({ path, checksum }: Migration): Promise<{ up: Work; down?: Work }> {
  const { up, down } = await import(`${pathToFileURL(path)}?${checksum}`);
  if (typeof up !== 'function') throw new Error('it does not export a function named up');
  return {
    up: (connection) => runInsideTransaction(up, connection),
    down: typeof down === 'function' ? (connection) => runInsideTransaction(down, connection) : undefined,
  };
}

/** Meanwhile, the connection runs nothing that would end the transaction, or that would come after its end. */
async function runInsideTransaction(script: ScriptFunction, connection: Connection): Promise<void> {
  const { exec, prepare } = connection;
  const guard = (method: (sql: string) => unknown) => (sql: string) => {
    if (!connection.inTransaction) throw new Error('it went on after an error had ended the transaction');
    refuseTransactionControl(sql);
    return method.call(connection, sql);
  };
  Object.assign(connection, { exec: guard(exec), prepare: guard(prepare) });
  try {
    await script(connection, helpers(connection));
  } finally {
    Object.assign(connection, { exec, prepare });
  }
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
