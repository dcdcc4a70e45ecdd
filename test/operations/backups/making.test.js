import assert from 'node:assert/strict';
import { existsSync, readdirSync, rmSync, statSync, truncateSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { deleteMedia } from '../../../dist/core/media/library.js';
import { runBackup } from '../../../dist/operations/backups/making/run.js';
import { fingerprintOf, NO_NEWS } from '../../../dist/operations/backups/site/fingerprint.js';
import { contents } from '../../base/db/support.js';
import { tempFolder } from '../../support/folders.js';
import { signIn } from '../../support/owner.js';
import { startSite } from '../../support/site.js';
import { backupNames, DAY, decay, mediaOf, restoredFrom, siteToBackUp, storedMedia, upload } from './support.js';

test('media are stored once, finished files never change, and a deleted file stays while a backup names it', async (t) => {
  const site = await siteToBackUp(t, { BACKUP_KEEP: '2' });
  const { folder, config } = site;
  await site.publish('One');
  const [, doomed] = [await site.upload(), await site.upload()];
  const [first, mediaThen] = [await site.backUp(), mediaOf(config)];
  const files = () =>
    readdirSync(folder, { recursive: true })
      .map((name) => [name, statSync(join(folder, name))])
      .filter(([, stats]) => stats.isFile())
      .map(([name, { ino, mtimeMs, mode }]) => `${name} ${ino} ${mtimeMs} ${name === '.lock' || mode & 0o077}`);
  const before = files();
  assert.deepEqual([statSync(folder).mode & 0o777, before.filter((file) => !/ (0|true)$/.test(file))], [0o700, []]);

  await deleteMedia(site.context, doomed);
  await site.upload(5000);
  // As after a move to another disk: the times are new, and the contents are not.
  for (const name of Object.keys(mediaOf(config))) utimesSync(join(config.mediaDir, name), 1, 1);
  const { manifest, addedBytes } = (await site.backUp()).written;
  assert.equal(addedBytes, 5000 + manifest.database.size + manifest.media_list.size);
  assert.deepEqual(
    before.filter((file) => !files().includes(file)),
    [],
  );
  assert.deepEqual((await restoredFrom(t, join(folder, first.name))).media, mediaThen);
  assert.deepEqual((await restoredFrom(t, folder)).media, mediaOf(config));

  await site.backUp();
  assert.deepEqual([backupNames(folder).length, existsSync(join(folder, first.name))], [2, false]);
  assert.equal(storedMedia(folder).length, 2);
});

test('a backup is made when the last is old and something has changed, whatever the clock does', async (t) => {
  const site = await siteToBackUp(t, { BACKUP_KEEP: '2' });
  t.mock.timers.enable({ apis: ['Date'], now: Date.now() });
  const after = async (ms, note) => {
    t.mock.timers.setTime(Date.now() + ms);
    if (note) await site.publish(note);
    return (await runBackup(site.config, false)).result;
  };
  assert.equal(await after(0, 'a'), 'made');
  assert.equal(await after(DAY - 1, 'b'), 'recent');
  assert.equal(await after(1), 'made');
  assert.equal(await after(DAY), 'unchanged');
  assert.equal(await after(3650 * DAY, 'c'), 'made');
  assert.equal(await after(-7300 * DAY, 'd'), 'made');
  assert.equal(await after(1000, 'e'), 'recent');
  assert.equal(await after(DAY), 'made');
  const [older] = backupNames(site.folder);
  assert.deepEqual((await restoredFrom(t, site.folder)).notes, ['a', 'b', 'c', 'd', 'e']);
  assert.deepEqual((await restoredFrom(t, join(site.folder, older))).notes, ['a', 'b', 'c', 'd']);
});

test('what counts as a change', async (t) => {
  const site = await startSite(t);
  const { connection } = site.context.db;
  const changes = async (work) => {
    const before = fingerprintOf(connection);
    await work();
    return fingerprintOf(connection) !== before;
  };
  assert.ok(await changes(() => site.publish({ content: 'Draft', 'post-status': 'draft' })));
  assert.ok(await changes(() => upload(site.context)));
  const visit = async () => {
    const owner = await signIn(site);
    for (const route of ['/', '/feed.xml', '/admin/notes', '/micropub?q=config']) await owner.text(route);
  };
  assert.ok(!(await changes(visit)));

  const tables = connection.pragma('table_list').filter(({ type, name }) => type === 'table' && !/^sqlite_/.test(name));
  const columnsOf = (table) => connection.pragma(`table_info(${table})`);
  const known = tables.flatMap(({ name }) => [name, ...columnsOf(name).map((column) => `${name}.${column.name}`)]);
  assert.deepEqual(
    [...NO_NEWS].filter((name) => !known.includes(name)),
    [],
    'all that is ignored exists',
  );

  connection.exec('PRAGMA foreign_keys = OFF; PRAGMA ignore_check_constraints = ON; BEGIN');
  for (const table of [
    'mentions',
    'private_messages',
    'site_settings',
    'fediverse_followers',
    'passkeys',
    'accounts',
  ]) {
    const values = columnsOf(table).map(({ type }) => ({ TEXT: "'x'", BLOB: "x'00'" })[type] ?? 99);
    assert.ok(await changes(() => connection.exec(`INSERT INTO ${table} VALUES (${values})`)), table);
    assert.ok(await changes(() => connection.exec(`DELETE FROM ${table}`)), table);
  }
  connection.exec('ROLLBACK');
});

test('what the folder or the site has lost is made good from the other', async (t) => {
  const site = await siteToBackUp(t, { BACKUP_KEEP: '1' });
  const [decayed, removed, lost] = [await site.upload(), await site.upload(), await site.upload()];
  const media = mediaOf(site.config);
  await site.backUp();
  decay(site.storedPath(decayed));
  rmSync(site.storedPath(removed));
  rmSync(join(site.config.mediaDir, lost));
  const { result, written } = await runBackup(site.config, false);
  assert.deepEqual([result, written.missing], ['made', [lost]]);
  assert.deepEqual((await restoredFrom(t, site.folder)).media, media);
});

test('a broken backup does not count as kept, and no media go while its list is unreadable', async (t) => {
  const site = await siteToBackUp(t, { BACKUP_KEEP: '2' });
  const good = await site.backUp();
  const file = await site.upload();
  const broken = await site.backUp();
  await deleteMedia(site.context, file);
  writeFileSync(join(site.folder, broken.name, 'manifest.json'), '{');
  await site.backUp();
  assert.deepEqual([backupNames(site.folder)[0], storedMedia(site.folder).length], [good.name, 1]);
  await site.backUp();
  assert.deepEqual([backupNames(site.folder).length, storedMedia(site.folder)], [2, []]);
});

test('a site that starts empty beside the backups of another leaves them, and all else there, alone', async (t) => {
  const env = { BACKUP_DIR: tempFolder(t), BACKUP_KEEP: '1' };
  const former = await siteToBackUp(t, env);
  await former.publish('Precious');
  await former.upload();
  const { name } = await former.backUp();
  for (const path of ['backup-notes.txt', 'shared-media/mine.jpg']) writeFileSync(join(env.BACKUP_DIR, path), 'Mine');
  const before = contents(env.BACKUP_DIR);

  const fresh = await siteToBackUp(t, env);
  await fresh.upload();
  assert.equal((await runBackup(fresh.config, false, true)).result, 'empty');
  await fresh.publish('New');
  await fresh.backUp();
  await fresh.backUp();
  const after = contents(env.BACKUP_DIR);
  assert.deepEqual(after, { ...after, ...before });
  assert.deepEqual((await restoredFrom(t, join(env.BACKUP_DIR, name))).notes, ['precious']);
});

test('a failure says why, and leaves the earlier backups as they were', async (t) => {
  const site = await siteToBackUp(t, { BACKUP_KEEP: '1' });
  const file = join(site.config.mediaDir, await site.upload());
  await site.backUp();
  const before = contents(site.folder);
  const fails = async (changes, pattern) => {
    assert.match((await runBackup({ ...site.config, ...changes }, true)).failure, pattern);
    assert.deepEqual(contents(site.folder), before);
  };
  const elsewhere = tempFolder(t);
  await fails({ BACKUP_DIR: join(elsewhere, 'usb', 'blog') }, /usb does not exist\. Mount its disk/);
  assert.deepEqual(readdirSync(elsewhere), []);
  await fails({ BACKUP_DIR: site.config.DATABASE_PATH }, /starpunk\.db is not a folder/);
  await fails({ BACKUP_DIR: join(site.config.mediaDir, 'b') }, /among the site's media/);

  await site.upload();
  site.context.db.connection.unsafeMode().exec(`CREATE TABLE t (a); INSERT INTO t VALUES (NULL);
    PRAGMA writable_schema = ON; UPDATE sqlite_schema SET sql = 'CREATE TABLE t (a NOT NULL)' WHERE name = 't'`);
  await fails({}, /the database is damaged .*"starpunk doctor"/);

  // Sparse, so it takes no room here. Its copy would.
  truncateSync(file, 2 ** 43);
  await fails({}, /it needs 8192 GB and has to leave .* Make room/);
});

test('only its owner backs up an empty site, and its first notes do not wait a day behind that', async (t) => {
  const { config, publish, backUp } = await siteToBackUp(t);
  const look = async () => {
    const { result, newestAt } = await runBackup(config, false);
    return [result, newestAt !== undefined];
  };
  assert.deepEqual(await look(), ['empty', false]);
  await backUp();
  await publish('First');
  assert.deepEqual(await look(), ['made', true]);
  await publish('Second');
  assert.deepEqual(await look(), ['recent', true]);
});
