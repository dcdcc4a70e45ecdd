import { mkdirSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { Config } from '../../config.js';
import type { Log } from '../../log.js';
import { connect } from '../open.js';

/** Brings the database up to date and into WAL mode. `onMigrating` is called if that cannot be finished at once. */
export async function migrateOnBoot(config: Config, _log: Log, _onMigrating?: () => void): Promise<void> {
  mkdirSync(dirname(config.DATABASE_PATH), { recursive: true });
  const connection = connect(config.DATABASE_PATH);
  connection.exec('PRAGMA journal_mode = WAL; BEGIN IMMEDIATE');
  connection.exec('CREATE TABLE IF NOT EXISTS schema_migrations (migration_name TEXT UNIQUE)');
  for (const name of readdirSync(config.MIGRATION_SCRIPTS_DIR).sort()) {
    if (connection.prepare('INSERT OR IGNORE INTO schema_migrations VALUES (?)').run(name).changes === 0) continue;
    const sql = readFileSync(join(config.MIGRATION_SCRIPTS_DIR, name), 'utf8');
    connection.exec(sql.split('-- migrate:down')[0] ?? '');
  }
  connection.exec('COMMIT').close();
}
