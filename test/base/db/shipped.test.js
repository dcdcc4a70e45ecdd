import assert from 'node:assert/strict';
import { test } from 'node:test';
import { migrateOnBoot } from '../../../dist/base/db/migrate/boot.js';
import { migrateDown } from '../../../dist/base/db/migrate/by-hand.js';
import { packagePath } from '../../../dist/base/package.js';
import { SHIPPED, shippedFiles, workspace } from './support.js';

const TABLES = `SELECT name, sql FROM sqlite_schema WHERE name IN (SELECT name FROM pragma_table_list WHERE type = 'table')
  AND name NOT IN ('schema_migrations', 'migration_audit') AND name NOT GLOB 'sqlite_*'`;

/** One row in every table. The values are alike throughout, so that each foreign key finds its parent. */
function fill(db) {
  db.pragma('foreign_keys = OFF');
  for (const { name, sql } of db.prepare(TABLES).all()) {
    if (db.prepare(`SELECT 1 FROM ${name}`).get()) continue;
    const values = db.pragma(`table_info(${name})`).map((column) => {
      const allowed = new RegExp(`CHECK \\(${column.name} IN \\(\\s*([^,)]+)`).exec(sql)?.[1];
      return allowed ?? { TEXT: "'[]'", BLOB: "x'00'" }[column.type] ?? 1;
    });
    db.exec(`INSERT INTO ${name} VALUES (${values.join()})`);
  }
  db.exec(`INSERT INTO auth_state (state, expires_at) VALUES ('second', 2)`);
}

/** `rederiving` only says how far a piece of work has got, and a migration may start that anew. */
const data = (site) =>
  site.rows(TABLES).flatMap(({ name }) => (name === 'rederiving' ? [] : [[name, site.rows(`SELECT * FROM ${name}`)]]));

/** Each earlier row is still there, with the values that it had in the columns that it had. */
function assertKept(site, earlier) {
  for (const [table, rows] of earlier) {
    assert.deepEqual(site.rows(`SELECT ${Object.keys(rows[0]).map((name) => `"${name}"`)} FROM ${table}`), rows, table);
  }
  assert.deepEqual([site.column('PRAGMA integrity_check'), site.rows('PRAGMA foreign_key_check')], [['ok'], []]);
}

for (const [index, { name }] of SHIPPED.entries()) {
  test(`a database with data at ${name} upgrades to the fresh schema, and comes back down`, async (t) => {
    const fresh = workspace(t);
    await fresh.boot();
    const site = workspace(t, shippedFiles(index + 1));
    await site.boot();
    site.using(fill);
    const [schema, earlier] = [site.schema(), data(site)];
    const current = { ...site.config, MIGRATION_SCRIPTS_DIR: packagePath('migrations') };
    const later = SHIPPED.slice(index + 1).map((file) => file.name);

    assert.deepEqual((await migrateOnBoot(current, site.log)).migrations, later);
    assert.equal((await migrateOnBoot(current, site.log)).outcome, 'up_to_date');
    assert.deepEqual(site.schema(), fresh.schema());
    assertKept(site, earlier);

    for (const _ of later) await migrateDown(current, site.log);
    assert.deepEqual(site.schema(), schema);
    assertKept(site, earlier);

    site.exec('DROP TABLE schema_migrations; DROP TABLE migration_audit');
    assert.deepEqual(await migrateOnBoot(current, site.log), { outcome: 'adopted', migrations: later });
    assert.deepEqual([site.schema(), site.ledger()], [fresh.schema(), fresh.ledger()]);
    assertKept(site, earlier);
  });
}

test('every migration goes down with data in its tables, until nothing is left', async (t) => {
  const site = workspace(t);
  await site.boot();
  const schema = site.schema();
  site.using(fill);
  for (const { name } of SHIPPED.toReversed()) {
    assert.deepEqual((await migrateDown(site.config, site.log)).migrations, [name]);
  }
  assert.deepEqual(site.schema(), []);
  await assert.rejects(migrateDown(site.config, site.log), /nothing to undo/);
  await site.boot();
  assert.deepEqual(site.schema(), schema);
});
