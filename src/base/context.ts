import type { Config } from './config/config.js';
import type { Db } from './db/db.js';
import { migrateOnBoot } from './db/migrate/boot.js';
import { openDatabase } from './db/open.js';
import { Urls } from './http/urls.js';
import type { Log } from './log.js';
import { Stopwatch } from './stopwatch.js';

/** What every part of one running site shares. */
export interface Context {
  readonly config: Config;
  readonly db: Db;
  readonly log: Log;
  readonly urls: Urls;
  readonly stopwatch: Stopwatch;
}

/** For a database that is known to be migrated. */
export function contextOn(config: Config, log: Log): Context {
  const stopwatch = new Stopwatch();
  const db = openDatabase(config.DATABASE_PATH, stopwatch);
  return { config, db, log, urls: new Urls(config.BASE_URL), stopwatch };
}

/** Migrates the database, then opens it. `onMigrating` is called if that cannot be finished at once. */
export async function openContext(config: Config, log: Log, onMigrating?: () => void): Promise<Context> {
  await migrateOnBoot(config, log, onMigrating);
  return contextOn(config, log);
}
