import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { siteWithProvider } from '../../protocols/indieauth/fixture.js';
import { defer } from '../../support/cleanup.js';
import { tempFolder } from '../../support/folders.js';
import { MAIN, runCommand } from '../../support/program.js';
import { startProvider } from '../../support/provider.js';
import { openSite } from '../../support/site.js';

async function doctor(env, { args = [], input } = {}) {
  const { code, stdout, stderr } = await runCommand(['doctor', '--json', ...args], env, { input });
  const { ok, findings } = JSON.parse(stdout);
  assert.deepEqual([stderr, ok], ['', code === 0]);
  return { code, stdout, of: (check) => findings.filter((finding) => finding.check === check) };
}

const contents = (folder) => readdirSync(folder).map((name) => [name, readFileSync(join(folder, name), 'hex')]);

async function workingSetUp(t) {
  const provider = await startProvider(t, { kind: 'indiekit' });
  provider.profileLinks = [{ rel: 'micropub', href: 'http://localhost:8000/micropub' }];
  return { provider, env: { DATA_DIR: tempFolder(t), ADMIN_ME: provider.me, DEV_MODE: 'true' } };
}

test('with no settings it passes, says how to enable apps, and creates nothing', async (t) => {
  const cwd = tempFolder(t);
  const { code, stdout } = await runCommand(['doctor'], {}, { cwd });
  assert.deepEqual([code, readdirSync(cwd)], [0, []]);
  assert.match(stdout, /^WARN +Profile page +ADMIN_ME is not set.*on \/admin\/apps.*^Found 1 warning\.$/ms);
});

test('each bad setting is a finding', async () => {
  const { code, of } = await doctor({ PORT: 'eighty', ADMIN_ME: 'http://me.example/' });
  assert.equal(code, 1);
  assert.deepEqual(
    of('settings').map(({ status, message }) => `${status} ${message.split(' ')[0]}`),
    ['failure PORT', 'failure ADMIN_ME'],
  );
  assert.equal(of('database')[0].status, 'skipped');
});

test('a database is judged without being changed, and a broken one does not end the walk', async (t) => {
  const { env } = await workingSetUp(t);
  const { context } = await openSite(t, { DATA_DIR: env.DATA_DIR });
  const { rootpage } = context.db.get("SELECT rootpage FROM sqlite_schema WHERE name = 'notes'");
  context.db.close();
  const path = context.config.DATABASE_PATH;
  const whole = readFileSync(path);
  const rows = [
    [whole, 0, /up to date/],
    [Buffer.from(whole).fill(255, (rootpage - 1) * 4096, rootpage * 4096), 1, /damaged.*starpunk restore/],
    [Buffer.from('A shopping list. '.repeat(100)), 1, /not a SQLite database/],
  ];
  for (const [bytes, expected, text] of rows) {
    writeFileSync(path, bytes);
    const before = contents(env.DATA_DIR);
    const { code, of } = await doctor(env);
    assert.deepEqual([code, of('database').length, of('provider')[0].status], [expected, 1, 'ok']);
    assert.match(JSON.stringify(of('database')), text);
    assert.deepEqual(contents(env.DATA_DIR), before);
  }
  const { code, of } = await doctor({ DATA_DIR: path });
  assert.deepEqual([code, of('data')[0].status], [1, 'failure']);
});

test('a pending migration is a warning that names it', async (t) => {
  const env = { DATA_DIR: tempFolder(t), MIGRATION_SCRIPTS_DIR: tempFolder(t) };
  const add = (name, table) =>
    writeFileSync(
      join(env.MIGRATION_SCRIPTS_DIR, name),
      `CREATE TABLE ${table} (x);\n-- migrate:down\nDROP TABLE ${table};\n`,
    );
  add('001_a.sql', 'a');
  await openSite(t, env);
  add('002_b.sql', 'b');
  const { code, of } = await doctor(env);
  assert.deepEqual([code, of('database')[0].status], [0, 'warning']);
  assert.match(of('database')[0].message, /002_b/);
});

test('a token is read from standard input, however it was saved', async (t) => {
  const { provider, env } = await workingSetUp(t);
  const token = provider.issueToken();
  const rows = [
    [token, 0, 'ok'],
    [Buffer.from(`\uFEFF${token}\r\n`, 'utf16le'), 0, 'ok'],
    ['x'.repeat(1_000_000), 1, 'failure'],
    ['', 1, 'failure'],
  ];
  for (const [input, ...expected] of rows) {
    const { code, stdout, of } = await doctor(env, { args: ['--token'], input });
    assert.deepEqual([code, of('token')[0].status], expected);
    assert.ok(!stdout.includes(token));
  }
  assert.equal((await doctor(env, { input: `\uFEFF${token}\n` })).of('token')[0].status, 'ok');
});

test('it does not wait for a pipe that stays open and silent', async (t) => {
  const { env } = await workingSetUp(t);
  const child = spawn(process.execPath, [MAIN, 'doctor'], { env, cwd: env.DATA_DIR });
  defer(t, () => child.kill());
  const [chunks, [code]] = await Promise.all([child.stdout.toArray(), once(child, 'exit')]);
  assert.equal(code, 0);
  assert.match(chunks.join(''), /Token +None was given/);
});

test('it notices when the server still uses the endpoints that the page had before', async (t) => {
  const { provider, context, verify } = await siteWithProvider(t, { kind: 'indiekit', advertises: [] });
  const links = (query) =>
    ['authorization', 'token'].map((name) => ({ rel: `${name}_endpoint`, href: `/token${query}` }));
  const env = { DATA_DIR: context.config.DATA_DIR, ADMIN_ME: provider.me, DEV_MODE: 'true' };
  provider.profileLinks = links('?old');
  await verify(provider.issueToken());
  assert.doesNotMatch((await doctor(env)).stdout, /Save and check/);
  provider.profileLinks = links('?new');
  assert.match((await doctor(env)).stdout, /Save and check/);
});
