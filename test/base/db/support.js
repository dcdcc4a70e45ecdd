import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import Database from 'better-sqlite3';
import pino from 'pino';
import { parseConfig } from '../../../dist/base/config/config.js';
import { migrateOnBoot } from '../../../dist/base/db/migrate/boot.js';
import { readMigrations } from '../../../dist/base/db/migrate/files.js';
import { packagePath } from '../../../dist/base/package.js';
import { tempFolder } from '../../support/folders.js';
import { runCommand } from '../../support/program.js';

export const SHIPPED = readMigrations(packagePath('migrations'));

export const shippedFiles = (count) =>
  Object.fromEntries(SHIPPED.slice(0, count).map(({ name, text }) => [name, text]));

export const POSTS = {
  '001_posts.sql': `CREATE TABLE posts (id INTEGER PRIMARY KEY, body TEXT);
    INSERT INTO posts VALUES (1, 'first');
    -- migrate:down
    DROP TABLE posts;`,
};

/** A data folder that does not exist yet, and a migrations folder with `files`, or else the shipped one. */
export function workspace(t, files) {
  const env = { DATA_DIR: join(tempFolder(t), 'data'), ...(files && { MIGRATION_SCRIPTS_DIR: tempFolder(t) }) };
  const config = parseConfig(env);
  const logs = [];
  const log = pino({ level: 'debug' }, { write: (line) => logs.push(JSON.parse(line)) });
  function using(work) {
    const connection = new Database(config.DATABASE_PATH);
    try {
      return work(connection);
    } finally {
      connection.close();
    }
  }
  const rows = (sql) => using((connection) => connection.prepare(sql).all());
  const column = (sql) => rows(sql).map((row) => Object.values(row)[0]);
  /** `null` removes a file. */
  function write(changes) {
    for (const [name, text] of Object.entries(changes)) {
      if (text === null) rmSync(join(env.MIGRATION_SCRIPTS_DIR, name));
      else writeFileSync(join(env.MIGRATION_SCRIPTS_DIR, name), text);
    }
  }
  write(files ?? {});
  return {
    env,
    config,
    log,
    logs,
    using,
    rows,
    column,
    write,
    exec: (sql) => using((connection) => void connection.exec(sql)),
    boot: (onMigrating) => migrateOnBoot(config, log, onMigrating),
    run: (...args) => runCommand(args, env),
    ledger: () => column('SELECT migration_name FROM schema_migrations ORDER BY id'),
    schema: () =>
      rows(`SELECT type, name, sql FROM sqlite_schema
        WHERE tbl_name NOT IN ('schema_migrations', 'migration_audit', 'sqlite_sequence') ORDER BY name`),
    backups: () => (existsSync(config.backupsDir) ? readdirSync(config.backupsDir).sort() : []),
  };
}

/** Every name below a folder, with a digest for each file. */
export function contents(folder) {
  if (!existsSync(folder)) return undefined;
  const digest = (path) => (statSync(path).isFile() ? createHash('sha1').update(readFileSync(path)).digest('hex') : '');
  return Object.fromEntries(readdirSync(folder, { recursive: true }).map((name) => [name, digest(join(folder, name))]));
}

/** SQL that writes enough to reach the disk, and then keeps SQLite busy for many minutes. */
export const ENDLESS = `CREATE TABLE filler AS
    WITH RECURSIVE n (i) AS (VALUES (1) UNION ALL SELECT i + 1 FROM n WHERE i < 20) SELECT zeroblob(1 << 20) FROM n;
  WITH RECURSIVE n (i) AS (VALUES (1) UNION ALL SELECT i + 1 FROM n WHERE i < 2e9) SELECT count(*) FROM n;`;

/** A script migration that blocks its thread, as SQLite would, until the file `gate` exists. */
export const blockingScript = (gate) => `import { existsSync } from 'node:fs';
  export function up(db) {
    db.exec('CREATE TABLE gated (id)');
    while (!existsSync(${JSON.stringify(gate)})) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 20);
  }`;
