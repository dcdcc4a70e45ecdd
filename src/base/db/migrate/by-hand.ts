import { existsSync } from 'node:fs';
import type { Config } from '../../config/config.js';
import { UserError } from '../../errors.js';
import type { Log } from '../../log.js';
import { refuseIfInUse } from '../exclusive.js';
import { type Connection, tableExists } from '../open.js';
import { type AuditEntry, appendAudit } from './audit.js';
import { explainFailure } from './failure.js';
import { readMigrations } from './files.js';
import { markUndone, pendingMigrations, readLedger, startEmptyLedger } from './ledger.js';
import { MigrationLock, msSince } from './lock.js';
import { prepareDataFolder } from './permissions.js';
import { saveSnapshot } from './snapshot.js';
import { loadStep } from './step.js';

type Change = Pick<AuditEntry, 'action' | 'migrations'> & { snapshot: string };

/**
 * Undoes the last applied migration, or all after the number `to`. Not under a running server, whose pages would lose
 * their tables.
 */
export async function migrateDown(config: Config, log: Log, to?: number): Promise<Change> {
  const migrations = readMigrations(config.MIGRATION_SCRIPTS_DIR);
  requireWritableDatabase(config);
  refuseIfInUse(config.DATABASE_PATH);
  return commitChange(config, log, async (connection) => {
    const pending = pendingMigrations(migrations, readLedger(connection));
    const applied = migrations.slice(0, migrations.length - pending.length);
    const undone = (to === undefined ? applied.slice(-1) : applied.filter(({ number }) => number > to)).reverse();
    if (!undone[0]) {
      throw new UserError(
        `No migration${to === undefined ? '' : ` after ${to}`} is recorded as applied, so there is nothing to undo.`,
      );
    }
    const steps = await Promise.all(
      undone.map(async (migration) => ({ migration, step: await loadStep(migration, 'down') })),
    );
    const snapshot = saveSnapshot(config, `down-${undone[0].number}`);
    for (const { migration, step } of steps) {
      await step(connection);
      markUndone(connection, migration);
    }
    return { action: 'down', migrations: undone.map(({ name }) => name), snapshot };
  });
}

/** Empties the ledger and nothing else. It is the way out of a wrong ledger, so it does not check it. */
export async function resetLedger(config: Config, log: Log): Promise<Change> {
  requireWritableDatabase(config);
  return commitChange(config, log, async (connection) => {
    const sql = 'SELECT * FROM schema_migrations';
    const rows = tableExists(connection, 'schema_migrations') ? connection.prepare(sql).all() : [];
    const migrations = rows.flatMap((row) => Reflect.get(Object(row), 'migration_name') ?? []);
    const snapshot = saveSnapshot(config, 'reset');
    startEmptyLedger(connection);
    return { action: 'reset', migrations, snapshot };
  });
}

function requireWritableDatabase(config: Config): void {
  const path = config.DATABASE_PATH;
  if (!existsSync(path)) throw new UserError(`There is no database at ${path}. Check DATA_DIR.`);
  prepareDataFolder(config);
}

async function commitChange(
  config: Config,
  log: Log,
  work: (connection: Connection) => Promise<Change>,
): Promise<Change> {
  const path = config.DATABASE_PATH;
  const lock = new MigrationLock(path, (level, facts, message) => log[level](facts, message));
  try {
    return await lock.hold(async (connection) => {
      const start = performance.now();
      const change = await work(connection);
      appendAudit(connection, { ...change, ...lock.waited, duration_ms: msSince(start) });
      connection.exec('COMMIT');
      return change;
    });
  } catch (error) {
    throw explainFailure(error, path);
  }
}
