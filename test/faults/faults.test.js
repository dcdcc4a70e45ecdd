import assert from 'node:assert/strict';
import { execFileSync, spawnSync } from 'node:child_process';
import test from 'node:test';
import { defer } from '../support/cleanup.js';
import { startMicropub } from '../support/micropub.js';
import { rawRequest } from '../support/net.js';
import { startProgram } from '../support/program.js';
import { openSite } from '../support/site.js';
import { survivesFullDisk } from './full-disk.js';
import { survivesKills } from './kills.js';
import { runMixedLoad } from './mixed-load.js';

test('every acknowledged note and file survives SIGKILL', (t) => survivesKills(t, { kills: 6, seed: 1 }));

test('a mixed load gets no 5xx', async (t) => {
  const { notes } = await runMixedLoad(await startMicropub(t, { WORKERS: '2' }, startProgram), {
    seed: 1,
    goesOn: (count) => count < 1500,
  });
  assert.ok(notes > 10);
});

// A limit on file size fails writes as a full disk does, and needs no root. The soak fills a real file system.
const skip = spawnSync('prlimit', ['--version']).error && 'needs prlimit from util-linux';
test('a disk that takes no more', { skip }, async (t) => {
  const owned = await startMicropub(t, {}, startProgram);
  const limit = (bytes) => () => execFileSync('prlimit', [`--pid=${owned.site.child.pid}`, `--fsize=${bytes}:`]);
  await survivesFullDisk(owned, { fill: limit(1000), free: limit('unlimited') });
});

/** Makes the post, and reads pages for as long as it has no answer. */
async function postWhileReading({ site: program, app }, content) {
  let answer;
  const posting = app.form({ content }).then((response) => {
    answer = response;
  });
  let reads = 0;
  for (; !answer; reads++)
    assert.equal((await rawRequest(`${program.url}/${reads % 2 ? 'feed.xml' : 'search?q=a'}`)).status, 200);
  await posting;
  return { ...answer, reads };
}

test('a locked database refuses writes, serves readers from the same worker, and recovers', async (t) => {
  const owned = await startMicropub(t, {}, startProgram);
  const { connection } = (await openSite(t, owned.site.env)).context.db;
  await owned.app.form({ content: 'Before' });
  connection.exec('BEGIN IMMEDIATE');
  defer(t, () => connection.inTransaction && connection.exec('ROLLBACK'));
  const { status, text, reads } = await postWhileReading(owned, 'During');
  assert.deepEqual([status, /locked/.test(text), reads > 5], [503, true, true]);

  const waiting = owned.app.form({ content: 'After' });
  connection.exec('ROLLBACK');
  assert.equal((await waiting).status, 201);
  assert.deepEqual(connection.prepare('SELECT slug FROM notes ORDER BY id').pluck().all(), ['before', 'after']);
});

test('a provider that hangs or answers garbage costs only that post', async (t) => {
  const owned = await startMicropub(t, {}, startProgram);
  for (const fault of ['hang', 'garbage']) {
    owned.provider.fault = fault;
    const { status, text } = await postWhileReading(owned, 'During');
    assert.deepEqual([status, typeof JSON.parse(text).error_description], [503, 'string'], fault);
  }
  owned.provider.fault = undefined;
  assert.equal((await owned.app.form({ content: 'After' })).status, 201);
  assert.doesNotMatch((await rawRequest(owned.site.url)).text, /During/);
});
