import { VERSION } from '../../package.js';
import { type Connection, tableExists } from '../open.js';
import type { Waited } from './lock.js';

export interface AuditEntry extends Waited {
  at: number;
  action: 'up' | 'down' | 'adopt' | 'reset';
  /** The files that were applied, undone, recognised or forgotten. */
  migrations: string[];
  /** The name of the snapshot that was saved first. */
  snapshot: string | null;
  duration_ms: number;
  /** The version of the program. */
  version: string;
}

/** Call it in the transaction that makes the change. */
export function appendAudit(connection: Connection, entry: Omit<AuditEntry, 'at' | 'version'>): void {
  connection.exec(`CREATE TABLE IF NOT EXISTS migration_audit (
    id INTEGER PRIMARY KEY,
    at INTEGER NOT NULL,
    action TEXT NOT NULL,
    migrations TEXT NOT NULL,
    snapshot TEXT,
    duration_ms REAL NOT NULL,
    lock_wait_ms REAL NOT NULL,
    retries INTEGER NOT NULL,
    version TEXT NOT NULL
  ) STRICT`);
  const sql = `INSERT INTO migration_audit
    VALUES (NULL, :at, :action, :migrations, :snapshot, :duration_ms, :lock_wait_ms, :retries, :version)`;
  const migrations = JSON.stringify(entry.migrations);
  connection.prepare(sql).run({ ...entry, migrations, at: Date.now(), version: VERSION });
}

/** Oldest first. */
export function readAudit(connection: Connection): AuditEntry[] {
  if (!tableExists(connection, 'migration_audit')) return [];
  const sql = `SELECT at, action, migrations, snapshot, duration_ms, lock_wait_ms, retries, version
    FROM migration_audit ORDER BY id`;
  const rows = connection.prepare<[], Omit<AuditEntry, 'migrations'> & { migrations: string }>(sql).all();
  return rows.map((row) => ({ ...row, migrations: JSON.parse(row.migrations) }));
}
