import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { defer } from '../../support/cleanup.js';
import { tempFolder } from '../../support/folders.js';
import { MAIN, runCommand } from '../../support/program.js';
import { openSite, startSite } from '../../support/site.js';
import { waitFor } from '../../support/wait.js';
import { counts, folderOf, importFiles, notesOf } from './archives.js';
import { page, SAMPLES, tweet, twitterArchive } from './samples.js';

function contents(folder) {
  const files = readdirSync(folder, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile());
  return files.map(({ parentPath, name }) => [name, readFileSync(join(parentPath, name))]);
}

test('a dry run writes nothing, with a site or without one', async (t) => {
  const env = { DATA_DIR: join(tempFolder(t), 'data') };
  const run = async (files, ...flags) =>
    JSON.parse((await runCommand(['import', folderOf(t, files), '--json', ...flags], env)).stdout);
  const dry = await run(SAMPLES.twitter, '--dry-run');
  assert.equal(existsSync(env.DATA_DIR), false);
  assert.deepEqual(await run(SAMPLES.twitter), { ...dry, dry_run: false });

  const before = contents(env.DATA_DIR);
  const longer = { ...SAMPLES.twitter, ...twitterArchive([tweet(2, 'Second'), tweet(3, 'Third')]) };
  assert.deepEqual(counts(await run(longer, '--dry-run')), { imported: 1, skipped: 1, failed: 0 });
  assert.deepEqual(contents(env.DATA_DIR), before);
});

test('the summary names each failure, with no control character, and the exit code tells', async (t) => {
  const files = { 'good.md': page('date: 2024-03-05', 'Good'), 'bad\x1b.md': page('date: "\\e[2J"', 'Bad') };
  const { code, stdout, stderr } = await runCommand(['import', folderOf(t, files), '--as-drafts'], {
    DATA_DIR: tempFolder(t),
  });
  assert.deepEqual([code, stderr, stdout.includes('\x1b')], [1, '', false]);
  assert.match(
    stdout,
    /^Imported 1 post from Markdown files: 1 draft\.\n1 failed\.[\s\S]*bad\.md: "date" is not a date/,
  );
});

test('warnings with one cause are one line for the owner, and one entry each for a program', async (t) => {
  const posts = Array.from({ length: 7 }, (_, at) => [`${at}.md`, page('date: 2024-03-05', `![](lost-${at}.png)`)]);
  const run = async (...flags) =>
    (await runCommand(['import', folderOf(t, Object.fromEntries(posts)), ...flags], { DATA_DIR: tempFolder(t) }))
      .stdout;
  assert.equal((await run()).match(/is not in the archive.*6 more like it/g).length, 1);
  const { warnings } = JSON.parse(await run('--json'));
  assert.deepEqual(
    warnings.map(({ file }) => file.replace(/.*\//, '')).sort(),
    posts.map(([name]) => name),
  );
  assert.deepEqual(Object.keys(warnings[0]), ['file', 'reason']);
});

test('beside a running site, an import that is killed is finished by running it again, and sends nothing', async (t) => {
  const site = await startSite(t);
  const { db } = site.context;
  const count = (table) => db.get(`SELECT count(*) AS count FROM ${table}`).count;
  const tweets = Array.from({ length: 1500 }, (_, id) => tweet(id + 1, `Post ${id} ${site.url}/elsewhere`));
  const path = folderOf(t, twitterArchive(tweets));
  const child = spawn(process.execPath, [MAIN, 'import', path], { env: site.env, cwd: path, stdio: 'ignore' });
  const exited = once(child, 'exit');
  defer(t, () => child.kill('SIGKILL'));
  await waitFor(() => count('notes') > 0);
  assert.equal((await site.request('/')).status, 200);
  await site.publish('Meanwhile');
  child.kill('SIGKILL');
  await exited;

  const already = count('notes') - 1;
  const { stdout } = await runCommand(['import', path, '--json'], site.env);
  assert.deepEqual(counts(JSON.parse(stdout)), { imported: 1500 - already, skipped: already, failed: 0 });
  assert.deepEqual([count('notes'), count('jobs')], [1501, 0]);
  assert.deepEqual(
    readdirSync(site.env.DATA_DIR).filter((name) => name.startsWith('.')),
    [],
  );
});

test('a full database ends the import with what to do, and the next run finishes it', async (t) => {
  const site = await openSite(t);
  const { connection } = site.context.db;
  const files = twitterArchive(Array.from({ length: 300 }, (_, id) => tweet(id + 1, `Post ${id}`)));
  connection.pragma(`max_page_count = ${connection.pragma('page_count', { simple: true }) + 5}`);
  await assert.rejects(importFiles(t, site, files), /disk is full.*Import again/);
  connection.pragma('max_page_count = 1000000');
  assert.equal((await importFiles(t, site, files)).notes.length, 300);
});

test('export writes into a new or empty folder only', async (t) => {
  const site = await openSite(t);
  await importFiles(t, site, SAMPLES.markdown);
  const env = { DATA_DIR: site.context.config.DATA_DIR };
  const used = folderOf(t, { 'notes/mine.txt': 'Mine' });
  const target = join(tempFolder(t), 'a/b');
  const [done, mixed, onFile, noSite] = await Promise.all([
    runCommand(['export', target], env),
    runCommand(['export', used], env),
    runCommand(['export', join(used, 'notes/mine.txt')], env),
    runCommand(['export', tempFolder(t)], { DATA_DIR: tempFolder(t) }),
  ]);
  assert.deepEqual(
    [done.code, done.stdout],
    [0, `Exported ${notesOf(site).length} notes and 1 media file to ${target}.\n`],
  );
  assert.deepEqual(readdirSync(target).sort(), ['media', 'notes', 'starpunk.json']);
  for (const [{ code, stderr }, reason] of [
    [mixed, /is not empty/],
    [onFile, /is a file/],
    [noSite, /no site at/],
  ]) {
    assert.equal(code, 1);
    assert.match(stderr, reason);
  }
  assert.deepEqual(contents(used), [['mine.txt', Buffer.from('Mine')]]);
});

test('a migrations folder without the shipped files is named as the cause', async (t) => {
  const env = { DATA_DIR: tempFolder(t), MIGRATION_SCRIPTS_DIR: folderOf(t, { '001_a.sql': 'CREATE TABLE a (b);' }) };
  for (const command of [
    ['import', folderOf(t, SAMPLES.twitter)],
    ['export', tempFolder(t)],
  ]) {
    const { code, stderr } = await runCommand(command, env);
    assert.equal(code, 1);
    assert.match(stderr, /^The database has no table of notes\. MIGRATION_SCRIPTS_DIR.*\n$/m);
  }
});
