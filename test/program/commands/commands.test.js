import assert from 'node:assert/strict';
import { mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import test from 'node:test';
import { findNote } from '../../../dist/core/notes/store.js';
import { tempFolder } from '../../support/folders.js';
import { runCommand, startProgram } from '../../support/program.js';
import { startSite } from '../../support/site.js';

test('every command has --help, and explains a mistake in one line', async () => {
  const names = (await runCommand(['--help'])).stdout.match(/(?<=^ {2})\w+/gm);
  assert.deepEqual(names, [
    'serve',
    'login',
    'doctor',
    'migrate',
    'backup',
    'restore',
    'import',
    'export',
    'connect',
    'disconnect',
    'follow',
    'unfollow',
    'rebuild',
  ]);
  for (const name of names) {
    const [help, mistake] = await Promise.all([runCommand([name, '--help']), runCommand([name, '--nonsense'])]);
    assert.deepEqual([help.code, mistake.code], [0, 1], name);
    assert.match(help.stdout, new RegExp(`^Usage: starpunk \\[?${name}`));
    assert.equal(mistake.stderr, `Unknown option '--nonsense'. See "starpunk ${name} --help".\n`);
  }
  assert.match((await runCommand(['../main'])).stderr, /^There is no command/);
  assert.match((await runCommand(['backup'])).stderr, /^Too few arguments. Usage: starpunk backup FILE.*\n$/);
});

test('rebuild derives notes anew, beside a running server', async (t) => {
  const site = await startSite(t);
  const [note] = await Promise.all([site.publish('Rain *again* #weather'), site.publish('Untouched')]);
  site.context.db.connection.prepare("UPDATE notes SET html = 'outdated', excerpt = '' WHERE id = ?").run(note.id);
  assert.match(await site.text('/'), /outdated/);
  const { code, stdout } = await runCommand(['rebuild'], site.env);
  assert.deepEqual([code, stdout], [0, 'Notes: 2. Changed: 1.\n']);
  assert.deepEqual(findNote(site.context.db, note.id), note);
  assert.match(await site.text('/'), /<em>again/);
});

test('in the wrong folder, no command makes a site unannounced', async (t) => {
  const cwd = tempFolder(t);
  for (const args of [['login'], ['rebuild'], ['export', 'out'], ['backup', 'site.tar.gz'], ['migrate', 'down']]) {
    const { code, stdout, stderr } = await runCommand(args, {}, { cwd });
    assert.deepEqual([code, stdout, readdirSync(cwd)], [1, '', []], args[0]);
    assert.match(stderr, /^There is no (site|database) at .*DATA_DIR/);
  }
  writeFileSync(join(cwd, 'post.md'), '---\ndate: 2024-03-05\n---\nTea');
  assert.match((await runCommand(['import', 'post.md'], {}, { cwd })).stderr, /^There was no site yet/);
  assert.equal((await runCommand(['import', 'post.md'], {}, { cwd })).stderr, '');
  assert.match((await runCommand(['login'], {}, { cwd })).stdout, /auth\/login\?token=/);
});

test('a backup and an export that are mixed up lead to the right command', async (t) => {
  const { env } = await startSite(t);
  const cwd = tempFolder(t);
  const run = (...args) => runCommand(args, env, { cwd });
  assert.deepEqual([(await run('backup', 'site.tar.gz')).code, (await run('export', 'out')).code], [0, 0]);
  for (const [args, advice] of [
    [['import', 'site.tar.gz'], 'restore'],
    [['restore', 'out'], 'import'],
    [['restore', 'out/starpunk.json'], 'import'],
    [['export', 'out.zip'], 'backup'],
  ]) {
    const { code, stderr } = await run(...args);
    assert.equal(code, 1);
    assert.match(stderr, new RegExp(`"starpunk ${advice}"`));
  }
  assert.deepEqual(readdirSync(cwd).sort(), ['out', 'site.tar.gz']);
});

test('migrate down refuses under a running server, and works once it has stopped', async (t) => {
  const program = await startProgram(t);
  const refused = await runCommand(['migrate', 'down'], program.env);
  assert.deepEqual([refused.code, /is in use/.test(refused.stderr)], [1, true]);
  assert.equal(JSON.parse((await runCommand(['migrate', 'status', '--json'], program.env)).stdout).state, 'current');
  await program.stop();
  assert.equal((await runCommand(['migrate', 'down'], program.env)).code, 0);
});

test('an empty database beside media is a warning, in the doctor and at the start', async (t) => {
  const isWarned = (site) => site.logs.some(({ event }) => event === 'database_missing');
  assert.equal(isWarned(await startSite(t)), false);
  const DATA_DIR = tempFolder(t);
  mkdirSync(join(DATA_DIR, 'media'));
  for (const name of ['starpunk.db', 'media/a.jpg']) writeFileSync(join(DATA_DIR, name), '');
  assert.match((await runCommand(['doctor'], { DATA_DIR })).stdout, /^WARN +Database .*missing or empty/m);
  assert.equal(isWarned(await startSite(t, { DATA_DIR })), true);
});
