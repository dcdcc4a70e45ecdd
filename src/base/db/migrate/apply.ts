import type { Config } from '../../config/config.js';
import type { Connection } from '../open.js';
import { appendAudit } from './audit.js';
import type { Migration } from './files.js';
import { hasSchema, markApplied, pendingMigrations, readLedger, startEmptyLedger } from './ledger.js';
import { msSince, type Notify, type Waited } from './lock.js';
import { loadStep } from './step.js';

export interface Applied {
  outcome: 'fresh' | 'adopted' | 'applied' | 'applied_by_another' | 'up_to_date';
  /** The migrations that ran. */
  migrations: string[];
}

export interface Run {
  config: Config;
  migrations: Migration[];
  waited: Waited;
  notify: Notify;
}

/** Applies and records everything that is pending, and commits. The connection holds the migration lock. */
export async function applyPending(connection: Connection, run: Run): Promise<Applied> {
  const { config, migrations, waited, notify } = run;
  const start = performance.now();
  const ledger = readLedger(connection);
  const unrecorded = pendingMigrations(migrations, ledger);
  if (unrecorded.length === 0) return { outcome: 'applied_by_another', migrations: [] };

  const isFresh = ledger.length === 0 && !hasSchema(connection);
  const mustAdopt = ledger.length === 0 && !isFresh;
  const adopted = mustAdopt ? await (await import('./adopt.js')).recogniseSchema(connection, migrations) : [];
  const pending = unrecorded.slice(adopted.length);
  const steps = [];
  for (const migration of pending) steps.push({ migration, step: await loadStep(migration, 'up') });

  let snapshot: string | null = null;
  if (!isFresh) {
    const { saveSnapshot } = await import('./snapshot.js');
    snapshot = saveSnapshot(config, pending[0] ? `up-${pending[0].number}` : 'adopt');
    notify('info', { event: 'migration_snapshot', snapshot }, `Saved a snapshot in ${config.backupsDir}`);
  }
  const audit = (action: 'up' | 'adopt', files: Migration[]): string[] => {
    const entry = { action, migrations: files.map(({ name }) => name), snapshot, duration_ms: msSince(start) };
    if (files.length > 0) appendAudit(connection, { ...entry, ...waited });
    return entry.migrations;
  };

  if (ledger.length === 0) startEmptyLedger(connection);
  for (const migration of adopted) markApplied(connection, migration, 0);
  const recognised = audit('adopt', adopted);
  for (const { migration, step } of steps) {
    notify(
      isFresh ? 'debug' : 'info',
      { event: 'migration_applying', migration: migration.name },
      'Applying a migration',
    );
    const began = performance.now();
    await step(connection);
    markApplied(connection, migration, msSince(began));
  }
  const applied = audit('up', pending);
  connection.exec('COMMIT');
  if (mustAdopt) notify('info', { event: 'migration_adopted', migrations: recognised }, 'Recognised by their schema');
  return { outcome: isFresh ? 'fresh' : mustAdopt ? 'adopted' : 'applied', migrations: applied };
}
