import assert from 'node:assert/strict';
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, chownSync, existsSync, mkdirSync, readdirSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { test } from 'node:test';
import { defer } from '../../support/cleanup.js';
import { tempFolder } from '../../support/folders.js';
import { rawRequest } from '../../support/net.js';
import { spawnProgram, startProgram } from '../../support/program.js';
import { waitFor } from '../../support/wait.js';
import { blockingScript, ENDLESS, POSTS, SHIPPED, shippedFiles, workspace } from './support.js';

/** Resolves to a function that sends them all off at once, and gives what each reports. */
async function racers(t, count) {
  const children = Array.from({ length: count }, () => fork(new URL('./racer.js', import.meta.url), { execArgv: [] }));
  for (const child of children) defer(t, () => child.kill());
  const replies = () => Promise.all(children.map(async (child) => (await once(child, 'message'))[0]));
  await replies();
  return (message) => {
    for (const child of children) child.send(message);
    return replies();
  };
}

const whoWorked = (replies) => replies.filter((reply) => !/^(applied_by_another|up_to_date) wal$/.test(reply));

test('20 processes racing on one file', async (t) => {
  const race = await racers(t, 20);

  await t.test('all come up on an empty folder, every time', async (t) => {
    for (let round = 0; round < 10; round++)
      assert.deepEqual(whoWorked(await race({ env: workspace(t).env })), ['fresh wal']);
  });

  await t.test('apply each migration once, after one snapshot', async (t) => {
    const site = workspace(t, POSTS);
    assert.deepEqual(whoWorked(await race({ env: site.env })), ['fresh wal']);
    site.write({
      '002_sql.sql': "INSERT INTO posts (body) VALUES ('sql')",
      '003_script.mjs': `export const up = (db) => db.exec("INSERT INTO posts (body) VALUES ('script')");`,
    });
    assert.deepEqual(whoWorked(await race({ env: site.env })), ['applied wal']);
    assert.deepEqual(site.column('SELECT body FROM posts'), ['first', 'sql', 'script']);
    assert.deepEqual(site.ledger(), ['001_posts.sql', '002_sql.sql', '003_script.mjs']);
    assert.equal(site.backups().length, 1);
  });

  await t.test('adopt a database that is not in WAL mode yet', async (t) => {
    const site = workspace(t);
    mkdirSync(site.config.DATA_DIR);
    site.exec(SHIPPED[0].text.split('-- migrate:down')[0]);
    assert.deepEqual(whoWorked(await race({ env: site.env })), ['adopted wal']);
    assert.equal(site.backups().length, 1);
  });
});

test('an unwritable folder or file is named with its mode, its owner and our uid', async (t) => {
  // Root may write anywhere, so there the runner is given an ordinary user.
  const isRoot = process.getuid() === 0;
  const uid = isRoot ? 65534 : process.getuid();
  const race = await racers(t, 1);
  const site = workspace(t, POSTS);
  const { DATA_DIR: folder, DATABASE_PATH: database, MIGRATION_SCRIPTS_DIR: migrations } = site.config;
  const refusal = async () => (await race({ env: site.env, uid: isRoot && uid }))[0];
  const expected = (kind, path, mode) =>
    `The ${kind} ${path} is not writable: it has mode ${mode} and owner uid ${process.getuid()}, and StarPunk runs as uid ${uid}.`;
  chmodSync(migrations, 0o755);

  chmodSync(dirname(folder), 0o555);
  assert.ok((await refusal()).startsWith(expected('folder', dirname(folder), '0555')));
  chmodSync(dirname(folder), 0o755);
  mkdirSync(folder, { mode: 0o555 });
  assert.ok((await refusal()).startsWith(expected('folder', folder, '0555')));
  assert.deepEqual(readdirSync(folder), []);

  chmodSync(folder, 0o700);
  if (isRoot) chownSync(folder, uid, uid);
  writeFileSync(database, '', { mode: 0o444 });
  assert.ok((await refusal()).startsWith(expected('file', database, '0444')));
  assert.deepEqual(readdirSync(folder), ['starpunk.db']);
});

async function installed(t) {
  const site = workspace(t, shippedFiles());
  await site.boot();
  return site;
}

for (const WORKERS of ['1', '4']) {
  test(`${WORKERS} worker(s) answer 503 while a migration blocks, and serve after it`, async (t) => {
    const site = await installed(t);
    const gate = join(tempFolder(t), 'gate');
    site.write({ '900_slow.mjs': blockingScript(gate) });
    const program = await spawnProgram(t, { ...site.env, WORKERS });
    await waitFor(() => program.logs().some(({ event }) => event === 'migration_applying'));
    const health = await waitFor(() => rawRequest(`${program.url}/health`).catch(() => undefined));
    assert.deepEqual([health.status, health.text], [503, '{"status":"migrating"}']);
    for (const route of ['/', '/feed.xml', '/micropub', '/admin']) {
      const { status, headers } = await rawRequest(program.url + route);
      assert.deepEqual([status, headers['retry-after']], [503, '5']);
    }

    writeFileSync(gate, '');
    await program.ready();
    assert.equal((await rawRequest(`${program.url}/health`)).status, 200);
    const counts = program.logs().flatMap(({ event, count }) => (event === 'migration_complete' ? count : []));
    assert.deepEqual(counts.sort(), WORKERS === '1' ? [1] : [0, 0, 0, 1]);
    assert.equal(site.backups().length, 1);
  });
}

test('after SIGKILL in mid-migration the next start recovers by itself', async (t) => {
  const site = await installed(t);
  site.exec("INSERT INTO site_settings VALUES ('name', '\"Kept\"')");
  site.write({ '900_wipe.sql': 'DELETE FROM site_settings', '901_endless.sql': ENDLESS });
  const program = await spawnProgram(t, site.env);
  await waitFor(() => statSync(`${site.config.DATABASE_PATH}-wal`, { throwIfNoEntry: false })?.size > 1 << 20);
  await program.kill();

  site.write({
    '900_wipe.sql': "UPDATE site_settings SET value = replace(value, 't', 't once')",
    '901_endless.sql': 'CREATE TABLE filler (id)',
  });
  const next = await startProgram(t, site.env);
  assert.match((await rawRequest(next.url)).text, /<title>Kept once</);
  assert.deepEqual(site.ledger().slice(-2), ['900_wipe.sql', '901_endless.sql']);
  assert.deepEqual(site.column('PRAGMA integrity_check'), ['ok']);
});

test('SIGTERM in mid-migration commits nothing and exits 0', async (t) => {
  const site = await installed(t);
  const schema = site.schema();
  site.write({ '900_slow.mjs': blockingScript(join(tempFolder(t), 'never')) });
  const program = await spawnProgram(t, site.env);
  await waitFor(() => program.logs().some(({ event }) => event === 'migration_applying'));
  assert.equal((await program.stop()).code, 0);
  assert.deepEqual([site.schema(), site.ledger().length], [schema, SHIPPED.length]);
});

test('a failed migration ends a server of 4 workers with one message and no restart', async (t) => {
  const site = await installed(t);
  site.write({ '900_bad.sql': 'CREATE TABLE half (id); SELECT nothing_here FROM notes' });
  const { code, stdout, stderr } = await (await spawnProgram(t, { ...site.env, WORKERS: '4' })).exited;
  assert.equal(code, 1);
  assert.equal(stderr, 'The migration 900_bad.sql failed: no such column: nothing_here. No change was committed.\n');
  assert.doesNotMatch(stdout, /worker_died/);
  assert.deepEqual(site.column("SELECT name FROM sqlite_schema WHERE name = 'half'"), []);
  assert.equal(site.backups().filter((name) => !name.startsWith('.')).length, 1);
});

test('a missing migrations folder stops the start before anything is made', async (t) => {
  const { env } = workspace(t);
  const missing = join(tempFolder(t), 'gone');
  const { code, stderr } = await (await spawnProgram(t, { ...env, MIGRATION_SCRIPTS_DIR: missing })).exited;
  assert.deepEqual([code, existsSync(env.DATA_DIR)], [1, false]);
  assert.ok(stderr.startsWith(`The migrations folder ${missing} is missing.`), stderr);
});

test('SIGTERM ends a server whose migration is stuck inside one statement', async (t) => {
  const site = await installed(t);
  site.write({ '900_endless.sql': ENDLESS });
  const { child } = await spawnProgram(t, site.env);
  await waitFor(() => statSync(`${site.config.DATABASE_PATH}-wal`, { throwIfNoEntry: false })?.size > 1 << 20);
  child.kill('SIGTERM');
  await waitFor(() => child.exitCode !== null || child.signalCode !== null);
  assert.equal(site.ledger().length, SHIPPED.length);
});
