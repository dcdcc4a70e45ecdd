import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { migrateOnBoot } from '../../../dist/base/db/migrate/boot.js';
import { migrateDown } from '../../../dist/base/db/migrate/by-hand.js';
import { migrationStatus } from '../../../dist/base/db/migrate/status.js';
import { packagePath } from '../../../dist/base/package.js';
import { contents, POSTS, SHIPPED, shippedFiles, workspace } from './support.js';

async function succeeds(site, ...args) {
  const { code, stdout, stderr } = await site.run('migrate', ...args);
  assert.equal(code, 0, stderr);
  return stdout;
}

async function fails(site, args, pattern) {
  const { code, stderr } = await site.run('migrate', ...args);
  assert.equal(code, 1);
  assert.match(stderr, pattern);
  assert.doesNotMatch(stderr, /\n\s+at /);
}

test('new, up, down and reset, each kept in the history', async (t) => {
  const site = workspace(t, POSTS);
  await fails(site, ['new', 'early'], /Still pending: 001_posts\.sql/);
  assert.match(await succeeds(site, 'up'), /fresh.*\n {2}applied {2}001_posts\.sql/);

  const path = (await succeeds(site, 'new', 'Shout it', '--script')).trim();
  assert.equal(path, join(site.env.MIGRATION_SCRIPTS_DIR, '002_shout_it.mjs'));
  assert.match(readFileSync(path, 'utf8'), /export function up/);
  const set = (name) => `(db) => db.exec('UPDATE posts SET body = ${name}(body)')`;
  site.write({ '002_shout_it.mjs': `export const up = ${set('upper')}, down = ${set('lower')};` });
  await succeeds(site, 'up');
  assert.deepEqual(site.column('SELECT body FROM posts'), ['FIRST']);

  assert.match(await succeeds(site, 'down'), /Undid 002_shout_it\.mjs.*\n.*before-down-2\.db/);
  assert.deepEqual([site.column('SELECT body FROM posts'), site.ledger()], [['first'], ['001_posts.sql']]);
  assert.match(
    await succeeds(site, 'status'),
    /applied {2}001_posts\.sql.*\n {2}pending {2}002_shout_it\.mjs[\s\S]* down /,
  );

  await fails(site, ['reset'], /Add --yes/);
  await succeeds(site, 'reset', '--yes');
  assert.deepEqual([site.column('SELECT body FROM posts'), site.ledger()], [['first'], []]);
  await site.boot();
  const { state, audit } = JSON.parse(await succeeds(site, 'status', '--json'));
  assert.equal(state, 'current');
  assert.deepEqual(
    audit.map(({ action, migrations }) => `${action} ${migrations.map((name) => Number.parseInt(name, 10))}`),
    ['up 1', 'up 2', 'down 2', 'reset 1', 'adopt 1', 'up 2'],
  );
});

test('going back keeps the snapshots from both ends, in one step or in many', async (t) => {
  const site = workspace(t, shippedFiles(10));
  await site.boot();
  const current = { ...site.config, MIGRATION_SCRIPTS_DIR: packagePath('migrations') };
  const changes = () => site.backups().map((name) => /before-(.*)\.db/.exec(name)[1]);
  await migrateOnBoot(current, site.log);
  const ends = [...changes(), `down-${SHIPPED.at(-1).number}`];
  for (const _ of SHIPPED.slice(10)) await migrateDown(current, site.log);
  assert.deepEqual(changes(), [...ends, 'down-13', 'down-12', 'down-11']);

  assert.match(await succeeds(site, 'down', '--to', '7'), /Undid 010_.*009_.*008_.*\n.*before-down-10\.db/);
  assert.equal(site.ledger().length, 7);
  await fails(site, ['down', '--to', '7'], /No migration after 7/);
  await fails(site, ['down', '--to', '1.0.0'], /takes the number of a migration/);
});

test('a reset of the shipped schema is adopted with nothing run', async (t) => {
  const site = workspace(t);
  await site.boot();
  await succeeds(site, 'reset', '--yes');
  const { state, recognised, pending } = await migrationStatus(site.config);
  assert.deepEqual([state, recognised, pending], ['unrecorded', SHIPPED.map(({ name }) => name), []]);
  assert.deepEqual(await site.boot(), { outcome: 'adopted', migrations: [] });
  assert.deepEqual(site.ledger(), recognised);
});

test('status changes and creates nothing, and fails where a start would', async (t) => {
  const site = workspace(t, POSTS);
  async function inspect() {
    const before = contents(site.config.DATA_DIR);
    const { state, problems } = await migrationStatus(site.config);
    assert.deepEqual(contents(site.config.DATA_DIR), before);
    return [state, ...problems].join(': ');
  }
  assert.equal(await inspect(), 'fresh');
  await site.boot();
  assert.equal(await inspect(), 'current');
  site.write({ '002_more.sql': 'SELECT 1' });
  assert.equal(await inspect(), 'pending');
  site.write({ '002_more.sql': 'COMMIT' });
  assert.match(await inspect(), /^refused: .*its own COMMIT/);
  site.write({ '001_posts.sql': '' });
  assert.match(await inspect(), /^refused: .*was edited/);
  assert.equal((await site.run('migrate', 'status')).code, 1);
});

test('mistakes get a sentence', async (t) => {
  const site = workspace(t, { ...POSTS, '002_one_way.sql': 'CREATE TABLE kept (id)' });
  await fails(site, ['down'], /There is no database at/);
  await site.boot();
  const before = contents(site.config.DATA_DIR);
  await Promise.all([
    fails(site, ['down'], /002_one_way\.sql has no down part/),
    fails(site, ['down', '2'], /takes no argument/),
    fails(site, ['toString'], /There is no "migrate toString"/),
    fails(site, ['new'], /needs a NAME/),
    fails(site, ['up', '--json'], /has no option --json/),
  ]);
  await fails(site, ['new', '../outside'], /cannot name a migration/);
  assert.deepEqual(contents(site.config.DATA_DIR), before);
});
