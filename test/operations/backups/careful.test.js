import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { copyFileSync, cpSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import Database from 'better-sqlite3';
import { deleteNote, updateNote } from '../../../dist/core/notes/writing/publishing.js';
import { runBackup } from '../../../dist/operations/backups/making/run.js';
import { tempFolder } from '../../support/folders.js';
import { freePort } from '../../support/net.js';
import { runCommand } from '../../support/program.js';
import { waitFor } from '../../support/wait.js';
import { fixture, loadDump } from '../../upgrade/dumps.js';
import { archiveOf, connectedSite, HELD, serve, succeeds } from './careful-support.js';

const POSTED = ['Bluesky putRecord', 'Mastodon POST', 'Webmention', 'follower Create', 'hub'];
const TO_POST = [
  'Post a copy on @ada.test',
  'Post a copy on @ada@social.example',
  'Send a Webmention to peer/post',
  'Send the note to your followers',
  'Tell the hub that the feeds have changed',
];
const PAUSED = /accounts, followers and Webmentions are paused/;

const edit = (site, { id }, words) =>
  updateNote(site.context, id, {
    properties: ({ properties }) => ({ ...properties, content: [`${words} ${properties.content}`] }),
  });

async function elsewhere(t, settings) {
  const PORT = String(await freePort());
  return { ...settings, DATA_DIR: tempFolder(t), PORT, BASE_URL: `http://127.0.0.1:${PORT}`, DEV_MODE: 'true' };
}

test('a note that fell due since the backup is published, and nobody is told twice', async (t) => {
  const { site: lost, mastodon, told, note } = await connectedSite(t);
  const { config } = lost.context;
  const scheduled = await lost.publish(note('Later', { published: '2999-01-01T00:00:00Z' }));
  const later = await lost.publish({ content: 'Much later', published: '2999-01-01T00:00:00Z' });
  // Its time comes while the server is down, so that each backup has it as still scheduled.
  await lost.quiet();
  await lost.stop();
  const clock = new Database(config.DATABASE_PATH);
  const time = new Date(Date.now() - 1000).toISOString();
  const sql = "UPDATE notes SET published_at = ?, properties = json_set(properties, '$.published[0]', ?) WHERE id = ?";
  clock.prepare(sql).run(Date.parse(time), time, scheduled.id);
  clock.close();
  const archive = await archiveOf(t, lost);
  const { name } = await runBackup(config, true);
  await succeeds(['migrate', 'down', '--to', '18'], lost.env);
  const ofOldSchema = join(tempFolder(t), 'starpunk.db');
  copyFileSync(config.DATABASE_PATH, ofOldSchema);
  const snapshot = readdirSync(config.backupsDir).find((file) => file.startsWith('snapshot-'));

  const again = await serve(t, lost.env);
  await waitFor(() => mastodon.own().length === 1, 'the copy');
  await again.quiet();
  assert.deepEqual(told(), POSTED, 'a site that was only stopped sends it');
  await again.stop();

  async function restored(t, source, settings) {
    const env = { ...lost.env, DATA_DIR: tempFolder(t), ...settings };
    const output = await succeeds(['restore', source], env);
    assert.ok(output.includes(lost.url + HELD) && !PAUSED.test(output), output);
    const site = await serve(t, env);
    assert.deepEqual([await site.held(), told()], [TO_POST, []]);
    return site;
  }

  await t.test('from a folder: the owner sends each, and new notes need no asking', async (t) => {
    const site = await restored(t, config.BACKUP_DIR, { WORKERS: '3' });
    assert.match(await (await fetch(`${site.url}/feed.json`)).text(), /Later/);
    assert.equal((await fetch(`${site.url}/notes/${later.slug}`)).status, 404);
    assert.match(await site.owner.text('/admin/media'), /deliveries are held/);
    assert.match(await site.owner.text(`/admin/notes/${scheduled.id}`), />Held</);
    assert.match((await runCommand(['doctor'], site.env)).stdout, /deliveries are held/);

    await site.publish(note('New'));
    assert.deepEqual([await site.held(), told()], [TO_POST.slice(0, -1), POSTED]);
    await edit(site, scheduled, 'Edited');
    assert.deepEqual([await site.held(), told()], [TO_POST.slice(0, -1), ['hub']]);

    await site.press('Send', 'your followers');
    assert.deepEqual(told(), ['follower Create']);
    await site.press('Send all');
    assert.deepEqual([await site.held(), told()], [[], POSTED.slice(0, 3)]);
    assert.doesNotMatch(await site.owner.text('/admin/media'), /deliveries are held/);
  });

  await t.test('from an archive: what is dropped is not sent by an edit, and is withdrawn with its note', async (t) => {
    const site = await restored(t, archive);
    await site.press('Drop all');
    assert.deepEqual([await site.held(), told()], [[], []]);
    await edit(site, scheduled, 'Edited');
    assert.deepEqual([await site.held(), told()], [[], ['Webmention', 'hub']]);
    await deleteNote(site.context, scheduled.id);
    assert.deepEqual([await site.held(), told()], [[], ['Webmention', 'follower Delete', 'hub']]);
  });

  await t.test('from a snapshot: followers hear when a held note is deleted', async (t) => {
    const site = await restored(t, join(config.backupsDir, snapshot));
    await deleteNote(site.context, scheduled.id);
    await site.quiet();
    assert.deepEqual(told(), ['follower Delete', 'hub']);
    assert.deepEqual(await site.held(), [
      'Make no copy on @ada.test',
      'Make no copy on @ada@social.example',
      'Send followers nothing',
      'Send nothing to peer/post',
    ]);
    await site.press('Send all');
    assert.deepEqual(told(), []);
  });

  await t.test("from a database with 1.1.0's schema: it is still held after a restart", async (t) => {
    const first = await restored(t, ofOldSchema);
    await first.stop();
    assert.deepEqual([await (await serve(t, first.env)).held(), told()], [TO_POST, []]);
  });

  await t.test("from a backup's database, put in place by hand", async (t) => {
    const DATA_DIR = tempFolder(t);
    copyFileSync(join(config.BACKUP_DIR, name, 'starpunk.db'), join(DATA_DIR, 'starpunk.db'));
    assert.deepEqual([await (await serve(t, { ...lost.env, DATA_DIR })).held(), told()], [TO_POST, []]);
  });
});

test('deliveries that were waiting for a server are held as one', async (t) => {
  const { site: lost, remote, told } = await connectedSite(t);
  remote.answer = () => [503, { 'Retry-After': '3600' }];
  await lost.publish('Stuck');
  await waitFor(() => lost.context.db.get("SELECT 1 FROM jobs WHERE result LIKE '%503%'"), 'the first try');
  await waitFor(() => lost.context.db.get("SELECT 1 FROM jobs WHERE kind = 'ping-hub' AND state = 'done'"), 'the ping');
  const archive = await archiveOf(t, lost);
  await lost.stop();
  remote.answer = undefined;
  told();
  await succeeds(['restore', archive], lost.env);
  const site = await serve(t, lost.env);
  assert.deepEqual([await site.held(), told()], [['Deliver the note to the fediverse'], []]);
  assert.match(await site.owner.text(HELD), />Stuck</);
  await site.press('Send');
  assert.deepEqual(told(), ['follower Create']);
});

test('a site at another address', async (t) => {
  const { site: real, settings, mastodon, bluesky, told, note } = await connectedSite(t);
  const posted = await real.publish(note('Real'));
  await real.quiet();
  assert.deepEqual(told(), POSTED);
  const archive = await archiveOf(t, real);
  await real.stop();

  await t.test('touches nobody until the owner confirms, and then only as told', async (t) => {
    const env = await elsewhere(t, settings);
    assert.match(await succeeds(['restore', archive], env), PAUSED);
    assert.match((await runCommand(['doctor'], env)).stdout, PAUSED);
    const trial = await serve(t, env);
    const { db } = trial.context;
    for (const route of ['/admin', '/admin/notes', '/admin/accounts', '/admin/doctor', HELD]) {
      assert.match(await trial.owner.text(route), PAUSED, route);
    }
    bluesky.isExpired = true;
    await db.write(() => db.run("UPDATE jobs SET due_at = 0 WHERE kind = 'read-responses'"));
    await db.write(() => db.run('UPDATE copies SET read_at = 0'));
    await trial.owner.post(`/admin/notes/${posted.id}/trash`);
    const held = await trial.held();
    assert.deepEqual(held.slice(0, 3), [
      'Delete the copy on @ada.test',
      'Delete the copy on @ada@social.example',
      'Delete the note from the fediverse',
    ]);
    const [, key] = /name="key" value="(\w+)"/.exec(await trial.owner.text(HELD));
    await trial.owner.post(HELD, { key, verdict: 'send' });
    await trial.stop();

    const restarted = await serve(t, env);
    assert.deepEqual([await restarted.held(), mastodon.requests, bluesky.requests, told()], [held, [], [], []]);
    bluesky.isExpired = false;
    await restarted.press('This is the real site');
    assert.doesNotMatch(await restarted.owner.text('/admin'), PAUSED);
    assert.deepEqual([await restarted.held(), told(), mastodon.own().length], [held, [], 1]);
    await restarted.press('Drop all');
    await restarted.publish(note('Moved'));
    await restarted.quiet();
    assert.deepEqual([told().filter((news) => news !== 'follower Update'), mastodon.own().length], [POSTED, 2]);
  });

  await t.test('is paused if its data folder was copied there, until its address is put right', async (t) => {
    const env = await elsewhere(t, settings);
    cpSync(real.env.DATA_DIR, env.DATA_DIR, { recursive: true, preserveTimestamps: true });
    const copy = await serve(t, env);
    await copy.publish(note('Trial'));
    assert.deepEqual([await copy.held(), told()], [TO_POST, []]);
    await copy.stop();
    const look = async (BACKUP_DIR) => (await runBackup({ ...copy.context.config, BACKUP_DIR }, false)).result;
    assert.deepEqual([await look(tempFolder(t)), await look(copy.context.config.BACKUP_DIR)], ['paused', 'made']);
    const home = await serve(t, { ...real.env, DATA_DIR: env.DATA_DIR });
    assert.doesNotMatch(await home.owner.text('/admin'), PAUSED);
    assert.deepEqual([await home.held(), told()], [TO_POST, []]);
  });

  for (const version of ['this version', '1.1.0']) {
    await t.test(`goes on if only its BASE_URL was changed since ${version} served it`, async (t) => {
      if (version === '1.1.0') await succeeds(['migrate', 'down', '--to', '18'], real.env);
      const moved = await serve(t, { ...(await elsewhere(t, settings)), DATA_DIR: real.env.DATA_DIR });
      await moved.publish(note('Moved'));
      assert.deepEqual([await moved.held(), told()], [[], POSTED]);
      await moved.stop();
    });
  }
});

test('backups of released versions are told from their site', async (t) => {
  const isPaused = async (source, BASE_URL) =>
    PAUSED.test(await succeeds(['restore', source], { DATA_DIR: tempFolder(t), BASE_URL }));
  const folder = tempFolder(t);
  execFileSync('tar', ['-xzf', fixture('1.1.0-backups.tar.gz'), '-C', folder]);
  assert.deepEqual(
    [await isPaused(folder, 'https://blog.example'), await isPaused(folder, 'https://blog.example/try')],
    [false, true],
  );

  const env = await elsewhere(t, {});
  await succeeds(['restore', join(loadDump(t, '1.0.0').DATA_DIR, 'starpunk.db')], env);
  const site = await serve(t, env);
  assert.match(await site.owner.text('/admin/notes'), /does not name its address/);
  await site.press('This is the real site');
  assert.doesNotMatch(await site.owner.text('/admin/notes'), PAUSED);
});
