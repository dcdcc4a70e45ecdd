import assert from 'node:assert/strict';
import test from 'node:test';
import { findNote } from '../../dist/notes/store.js';
import { runCommand } from '../support/program.js';
import { startSite } from '../support/site.js';

test('every command has --help, and explains a mistake in one line', async () => {
  const names = (await runCommand(['--help'])).stdout.match(/(?<=^ {2})\w+/gm);
  assert.deepEqual(names, ['serve', 'login', 'doctor', 'migrate', 'backup', 'restore', 'import', 'export', 'rebuild']);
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
