import { existsSync } from 'node:fs';
import type { Config } from '../../config/config.js';
import { UserError } from '../../errors.js';
import type { Db } from '../db.js';
import { type Connection, connect } from '../open.js';
import { recogniseSchema } from './adopt.js';
import { type AuditEntry, readAudit } from './audit.js';
import { explainFailure } from './failure.js';
import { isScript, readMigrations } from './files.js';
import { hasSchema, type LedgerEntry, pendingMigrations, readLedger } from './ledger.js';
import { permissionProblems } from './permissions.js';
import { loadStep } from './step.js';

export interface MigrationStatus {
  database: string;
  /** What the next start will find. It makes a `fresh` database, and adopts an `unrecorded` one. */
  state: 'fresh' | 'unrecorded' | 'pending' | 'current' | 'refused';
  /** Why the next start will be refused, each with its fix. */
  problems: string[];
  applied: LedgerEntry[];
  /** What an `unrecorded` database already has. */
  recognised: string[];
  pending: string[];
  audit: AuditEntry[];
}

/** Changes nothing, creates nothing and takes no write lock. */
export async function migrationStatus(config: Config): Promise<MigrationStatus> {
  const database = config.DATABASE_PATH;
  const problems = permissionProblems(config);
  const status: MigrationStatus = {
    database,
    state: 'refused',
    problems,
    applied: [],
    recognised: [],
    pending: [],
    audit: [],
  };
  if (problems.length > 0) return status;

  let connection: Connection | undefined;
  try {
    connection = existsSync(database) ? openToInspect(database) : connect(':memory:');
    connection.exec('PRAGMA query_only = ON; BEGIN');
    status.audit = readAudit(connection);
    status.applied = readLedger(connection);
    const migrations = readMigrations(config.MIGRATION_SCRIPTS_DIR);
    const unrecorded = pendingMigrations(migrations, status.applied).map(({ name }) => name);
    const mustAdopt = status.applied.length === 0 && hasSchema(connection);
    const known = mustAdopt ? (await recogniseSchema(connection, migrations)).length : 0;
    status.recognised = unrecorded.slice(0, known);
    status.pending = unrecorded.slice(known);
    // Scripts are not loaded, because loading one runs it.
    for (const file of migrations)
      if (status.pending.includes(file.name) && !isScript(file)) await loadStep(file, 'up');
    if (status.applied.length === 0) status.state = mustAdopt ? 'unrecorded' : 'fresh';
    else status.state = status.pending.length > 0 ? 'pending' : 'current';
  } catch (error) {
    const failure = explainFailure(error, database);
    if (!(failure instanceof UserError)) throw failure;
    problems.push(failure.message);
  } finally {
    connection?.close();
  }
  return status;
}

/** A read-only connection would leave behind the WAL files that it makes; any other would fold in those it finds. */
export function openToInspect(path: string): Connection {
  return connect(path, { fileMustExist: true, readonly: existsSync(`${path}-wal`) });
}

export interface MigrationRun {
  at: number;
  count: number;
  durationMs: number;
  lockWaitMs: number;
  retries: number;
}

/** The last run that applied anything, in whichever process. */
export function lastMigrationRun(db: Db): MigrationRun | undefined {
  const run = readAudit(db.connection).findLast(({ action }) => action === 'up');
  if (!run) return undefined;
  const { at, migrations, duration_ms: durationMs, lock_wait_ms: lockWaitMs, retries } = run;
  return { at, count: migrations.length, durationMs, lockWaitMs, retries };
}
