import { UserError } from '../../errors.js';
import { type Connection, tableExists } from '../open.js';
import { type Migration, numberOf } from './files.js';

export interface LedgerEntry {
  migration_name: string;
  applied_at: number;
  checksum: string;
  duration_ms: number;
}

/** The runner makes these itself, so they are no part of any schema version. */
export const RUNNER_TABLES = ['schema_migrations', 'migration_audit'];

export function hasSchema(connection: Connection): boolean {
  const sql = "SELECT 1 FROM sqlite_schema WHERE tbl_name NOT IN (?, ?) AND name NOT GLOB 'sqlite_*'";
  return connection.prepare(sql).get(...RUNNER_TABLES) !== undefined;
}

/** Oldest first. */
export function readLedger(connection: Connection): LedgerEntry[] {
  if (!tableExists(connection, 'schema_migrations')) return [];
  const entries = connection.prepare<[], LedgerEntry>('SELECT * FROM schema_migrations').all();
  if (entries.some((entry) => !entry.migration_name || !entry.checksum)) {
    throw new UserError(
      `The schema_migrations table in ${connection.name} was written by another program. Check DATABASE_PATH. If this is a StarPunk database, run "starpunk migrate reset --yes" to have it recognised by its schema.`,
    );
  }
  return entries.sort((a, b) => numberOf(a.migration_name) - numberOf(b.migration_name));
}

export function startEmptyLedger(connection: Connection): void {
  connection.exec(`
    DROP TABLE IF EXISTS schema_migrations;
    CREATE TABLE schema_migrations (
      id INTEGER PRIMARY KEY,
      migration_name TEXT NOT NULL UNIQUE,
      applied_at INTEGER NOT NULL,
      checksum TEXT NOT NULL,
      duration_ms REAL NOT NULL
    ) STRICT`);
}

export function markApplied(connection: Connection, { name, checksum }: Migration, durationMs: number): void {
  const sql = 'INSERT INTO schema_migrations (migration_name, applied_at, checksum, duration_ms) VALUES (?, ?, ?, ?)';
  connection.prepare(sql).run(name, Date.now(), checksum, durationMs);
}

export function markUndone(connection: Connection, { name }: Migration): void {
  connection.prepare('DELETE FROM schema_migrations WHERE migration_name = ?').run(name);
}

/** The migrations still to apply. Refuses unless the ledger is exactly how the folder begins. */
export function pendingMigrations(migrations: Migration[], ledger: LedgerEntry[]): Migration[] {
  for (const entry of ledger) checkEntry(migrations, entry);
  const skipped = migrations.find(({ name }, index) => index < ledger.length && ledger[index]?.migration_name !== name);
  if (skipped) {
    throw new UserError(
      `The pending migration ${skipped.name} is older than ${ledger.at(-1)?.migration_name}, which is already applied. Give it a higher number.`,
    );
  }
  return migrations.slice(ledger.length);
}

function checkEntry(migrations: Migration[], { migration_name: name, checksum }: LedgerEntry): void {
  const file = migrations.find((migration) => migration.name === name);
  if (file?.checksum === checksum) return;
  if (file) {
    throw new UserError(
      `The migration ${name} was edited after it was applied: its checksum differs. Put the original back at ${file.path}, and make the change in a new migration.`,
    );
  }
  const last = migrations.at(-1);
  if (last && numberOf(name) > last.number) {
    throw new UserError(
      `The database is newer than this program: it has the migration ${name}, and the program ends at ${last.name}. Run the newer version, or restore a snapshot from before the upgrade.`,
    );
  }
  throw new UserError(
    `The applied migration ${name} is not in the migrations folder. Put it back under that name, or check MIGRATION_SCRIPTS_DIR.`,
  );
}
