import { statSync } from 'node:fs';
import type { Config } from '../../config/config.js';
import type { Log } from '../../log.js';
import { packagePath } from '../../package.js';
import { lostDatabaseWarning } from '../lost-database.js';
import { type Connection, connect } from '../open.js';
import type { Applied, Run } from './apply.js';
import { explainFailure } from './failure.js';
import { readMigrations } from './files.js';
import { hasSchema, pendingMigrations, readLedger } from './ledger.js';
import { MigrationLock, msSince, type Notify, type Waited } from './lock.js';
import { prepareDataFolder } from './permissions.js';

export const SLOW_MS = 5000;
export const MANY_RETRIES = 5;
/** A shorter wait passes unannounced, so that no reader gets a 503 from a worker that is merely a moment behind. */
const QUIET_MS = { pending: 250, upToDate: 2000 };

/** The size of a database that has no table yet. */
const PAGE_BYTES = 4096;

export const OUTCOMES: Record<Applied['outcome'], string> = {
  fresh: 'Created a fresh database',
  adopted: 'Adopted a database that had no record of migrations',
  applied: 'Applied the pending migrations',
  applied_by_another: 'Another worker applied the migrations',
  up_to_date: 'The database is up to date',
};

/** Brings the database up to date and into WAL mode. `onMigrating` is called if that cannot be finished at once. */
export async function migrateOnBoot(config: Config, log: Log, onMigrating?: () => void): Promise<Applied> {
  const start = performance.now();
  const migrations = readMigrations(config.MIGRATION_SCRIPTS_DIR);
  prepareDataFolder(config);

  const waited = { retries: 0, lock_wait_ms: 0 };
  const notify: Notify = (level, facts, message) => log[level](facts, message);
  const timers = [
    setTimeout(() => log.info({ event: 'migration_slow' }, 'Still migrating, or waiting for the lock'), SLOW_MS),
  ];
  const announceAfter = (ms: number): void => void (onMigrating && timers.push(setTimeout(onMigrating, ms)));
  try {
    const applied = await migrate({ config, migrations, waited, notify }, announceAfter);
    const loss = applied.outcome === 'fresh' && lostDatabaseWarning(config);
    if (loss) log.warn({ event: 'database_missing' }, loss);
    logCompletion(log, applied, waited, msSince(start));
    return applied;
  } catch (error) {
    throw explainFailure(error, config.DATABASE_PATH);
  } finally {
    timers.forEach(clearTimeout);
  }
}

async function migrate(run: Run, announceAfter: (ms: number) => void): Promise<Applied> {
  const lock = new MigrationLock(run.config.DATABASE_PATH, run.notify, run.waited);
  let wasBehind = false;
  let isWal = false;
  const begun = await lock.hold<{ finished: Applied | Promise<Applied> }>(
    async (connection) => {
      isWal = connection.pragma('journal_mode', { simple: true }) === 'wal';
      if (pendingMigrations(run.migrations, readLedger(connection)).length === 0) {
        return { finished: { outcome: wasBehind ? 'applied_by_another' : 'up_to_date', migrations: [] } };
      }
      if (isQuick(connection, run))
        return { finished: await (await import('./apply.js')).applyPending(connection, run) };
      announceAfter(QUIET_MS.pending);
      return (await import('./thread-start.js')).startMigrationThread(run);
    },
    () => {
      wasBehind = looksBehind(run);
      announceAfter(wasBehind ? QUIET_MS.pending : QUIET_MS.upToDate);
    },
  );
  const applied = await begun.finished;
  if (!isWal) await lock.switchToWal();
  return applied;
}

/** Our own migrations, on an empty database, take less time than a thread takes to start. */
function isQuick(connection: Connection, { config }: Run): boolean {
  return config.MIGRATION_SCRIPTS_DIR === packagePath('migrations') && !hasSchema(connection);
}

/** A look without the lock. It only decides what is logged and announced. */
function looksBehind({ config, migrations }: Run): boolean {
  let connection: Connection | undefined;
  try {
    connection = connect(config.DATABASE_PATH, { timeout: 0 });
    return readLedger(connection).length < migrations.length;
  } catch {
    // Even reading is shut out while a database is being made, but also while its last user closes it.
    return (statSync(config.DATABASE_PATH, { throwIfNoEntry: false })?.size ?? 0) <= PAGE_BYTES;
  } finally {
    connection?.close();
  }
}

export function logCompletion(log: Log, { outcome, migrations }: Applied, waited: Waited, durationMs: number): void {
  const facts = { event: 'migration_complete', outcome, count: migrations.length, duration_ms: durationMs, ...waited };
  if (durationMs > SLOW_MS || waited.retries > MANY_RETRIES) log.warn(facts, `${OUTCOMES[outcome]}, after a long time`);
  else log.info(facts, OUTCOMES[outcome]);
}
