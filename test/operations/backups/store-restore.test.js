import assert from 'node:assert/strict';
import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { hash } from 'node:crypto';
import { once } from 'node:events';
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { test } from 'node:test';
import { Encrypter } from 'age-encryption';
import { keyFileOf, makeKeyPair } from '../../../dist/operations/backups/store/recovery-key.js';
import { contents } from '../../base/db/support.js';
import { tempFolder } from '../../support/folders.js';
import { MAIN, runCommand } from '../../support/program.js';
import { STORE_KEYS } from '../../support/s3.js';
import { openSite } from '../../support/site.js';
import { damage, MANIFEST, MEDIA, restoreFrom, siteThatSends, storeWithKey } from './store-support.js';
import { backupNames, mediaOf } from './support.js';

async function slugsIn(t, DATA_DIR) {
  const { db } = (await openSite(t, { DATA_DIR })).context;
  const slugs = db.all('SELECT slug FROM notes ORDER BY id').map(({ slug }) => slug);
  db.close();
  return slugs;
}

test('restore URL', async (t) => {
  const store = await storeWithKey(t);
  const site = await siteThatSends(t, store.env);
  await site.publish('First');
  const first = (await site.backUpAndSend()).newest.path.split('/')[1];
  await site.publish('Second');
  await site.upload(6_000_000);
  mkdirSync(join(site.config.mediaDir, 'by hand'));
  writeFileSync(join(site.config.mediaDir, 'by hand', 'é $HOME *.txt'), '');
  const { path } = (await site.backUpAndSend()).newest;
  const whole = new Map(store.objects);
  t.beforeEach(() => {
    for (const [key, bytes] of whole) store.objects.set(key, bytes);
  });
  const inNewest = (object) => `blog/${path}/${object}`;
  const large = store.keys(MEDIA).find((key) => store.objects.get(key).length > 1000);

  /** Over a site that has a note of its own. */
  async function refused(t, words, options = {}) {
    const { context, publish } = await openSite(t);
    await publish('Mine');
    context.db.close();
    const { DATA_DIR } = context.config;
    const before = [contents(DATA_DIR), readdirSync(DATA_DIR)];
    const { code, stdout, stderr } = await restoreFrom(t, store, { ...options, env: { DATA_DIR, ...options.env } });
    assert.match(stderr, words);
    assert.deepEqual([code, stdout, contents(DATA_DIR), readdirSync(DATA_DIR)], [1, '', ...before]);
    assert.doesNotMatch(stderr, /AGE-SECRET-KEY-1\w|hush|\n\s+at /i);
  }

  await t.test('brings back the newest, with progress, from a key as it was saved or typed', async (t) => {
    const file = keyFileOf(store, 'https://blog.example/', store.address);
    for (const input of [
      Buffer.from(`\uFEFF${file}`, 'utf16le'),
      store.recoveryKey.toLowerCase().replace(/.{8}/g, '$& '),
    ]) {
      const { code, stdout, stderr, config } = await restoreFrom(t, store, { input });
      assert.equal(code, 0, stderr);
      assert.match(stderr + stdout, /2 notes, 2 media files.*\(0%\).*\(100%\).*Restored the database/s);
      assert.deepEqual(
        [mediaOf(config), await slugsIn(t, config.DATA_DIR)],
        [mediaOf(site.config), ['first', 'second']],
      );
    }
  });

  await t.test('says how to go on sending, and so does the doctor', async (t) => {
    const { stdout, config } = await restoreFrom(t, store);
    assert.ok(stdout.includes(`\n  BACKUP_S3_URL=${store.address}\n  BACKUP_RECIPIENT=${store.recipient}\n`), stdout);
    const doctor = await runCommand(['doctor'], { DATA_DIR: config.DATA_DIR, ...STORE_KEYS });
    assert.match(doctor.stdout, /No backup is sent to the store/);
  });

  await t.test('lists them, and takes one by its name', async (t) => {
    store.objects.delete(large);
    const { stdout, config } = await restoreFrom(t, store, { args: [store.address, '--list'] });
    assert.match(
      stdout,
      /^backup-.* 2 notes, .*blog\.example\/ {2}not whole: it lacks 1 file\nbackup-.* 1 note, .*\/\n$/,
    );
    assert.deepEqual(readdirSync(config.DATA_DIR), []);
    const older = await restoreFrom(t, store, { args: [`${store.address}/${first}`] });
    assert.deepEqual(await slugsIn(t, older.config.DATA_DIR), ['first']);
  });

  await t.test('a wrong key or address changes nothing', async (t) => {
    await refused(t, /opens no backup there/, { input: (await makeKeyPair()).recoveryKey });
    await refused(t, /A character of that recovery key is wrong/, { input: `${store.recoveryKey.slice(0, -1)}B` });
    await refused(t, /recovery key is needed/, { input: '' });
    await refused(t, /does not accept the secret key/, { env: { BACKUP_S3_SECRET_KEY: 'hush' } });
    await refused(t, /Set BACKUP_S3_ACCESS_KEY/, { env: { BACKUP_S3_SECRET_KEY: '' } });
    await refused(t, /holds no backups/, { args: [`${store.url}/backups/bog`] });
    await refused(t, /begin its address with https/, { args: [store.address.replace('http://', '')] });
    await refused(t, /does not speak https/, { args: [store.address.replace('http:', 'https:')] });
    await refused(t, /with no keys/, { args: [store.address.replace('//', '//me:hush@')] });
  });

  await t.test('nor does a damaged object, and --partial takes the rest', async (t) => {
    for (const [object, at, words] of [
      ['manifest.json.age', 60, /manifest\.json\.age is damaged\. Nothing was changed\.\nFor an earlier one/],
      ['files.txt.age', -9, /files\.txt\.age is damaged/],
      ['starpunk.db.age', -9, /its database is damaged/],
    ]) {
      damage(store, inNewest(object), at);
      await refused(t, words);
      store.objects.set(inNewest(object), whole.get(inNewest(object)));
    }
    // Sound in itself, but another file.
    store.objects.set(large, store.objects.get(inNewest('starpunk.db.age')));
    await refused(t, /its media file ".*mp3" is damaged.*--partial/s);
    store.objects.delete(large);
    await refused(t, /its media file ".*mp3" is missing/);
    const { stderr, config } = await restoreFrom(t, store, { args: [store.address, '--partial'] });
    assert.match(stderr, /not in the media folder: .*mp3/);
    assert.deepEqual(readdirSync(config.mediaDir), ['by hand']);
    assert.deepEqual(await slugsIn(t, config.DATA_DIR), ['first', 'second']);
  });

  await t.test('a forged list cannot write outside the media folder', async (t) => {
    const encrypter = new Encrypter();
    encrypter.addRecipient(store.recipient);
    const put = async (object, text) => store.objects.set(inNewest(object), Buffer.from(await encrypter.encrypt(text)));
    const local = JSON.parse(readFileSync(join(site.folder, backupNames(site.folder).at(-1), 'manifest.json')));
    const outside = tempFolder(t);
    const empty = store
      .keys(MEDIA)
      .find((key) => key !== large)
      .replace(/.*media/, 'media');
    for (const [object, name] of [
      [empty, `media/${'../'.repeat(9)}${outside.slice(1)}/x`],
      [empty, `${outside}/x`],
      [empty, 'starpunk.db-wal'],
      ['../../other', 'media/x'],
    ]) {
      const list = `${object} 0 ${hash('sha256', '')} ${name}\n`;
      const file_list = { size: list.length, sha256: hash('sha256', list) };
      await put('files.txt.age', list);
      await put('manifest.json.age', JSON.stringify({ ...local, address: 'https://blog.example/', file_list }));
      await refused(t, /names a file that is no part of a StarPunk backup/);
    }
    assert.deepEqual(readdirSync(outside), []);
  });

  await t.test('an unfinished upload is passed over', async (t) => {
    store.objects.delete(store.keys(MANIFEST).at(-1));
    const { stderr, config } = await restoreFrom(t, store);
    assert.match(stderr, /Passed over the newer .*: its upload was not finished/);
    assert.deepEqual(await slugsIn(t, config.DATA_DIR), ['first']);
  });

  await t.test('one that is interrupted or killed leaves no half of a site, and can be run again', async (t) => {
    const env = { DATA_DIR: tempFolder(t), ...STORE_KEYS };
    const leftOver = () => readdirSync(env.DATA_DIR).filter((name) => /restore|starpunk\.db$/.test(name));
    for (const signal of ['SIGINT', 'SIGKILL']) {
      const child = spawn(process.execPath, [MAIN, 'restore', store.address], { env, cwd: env.DATA_DIR });
      // The pipe stays open, as under ssh.
      child.stdin.write(`${store.recoveryKey}\n`);
      store.once(new RegExp(`^GET .*${large}`), () => void child.kill(signal));
      await once(child, 'close');
      assert.match(leftOver().join(), signal === 'SIGINT' ? /^$/ : /^\.restore-\w+$/);
    }
    assert.deepEqual(mediaOf((await restoreFrom(t, store, { env })).config), mediaOf(site.config));
    assert.deepEqual(leftOver(), ['starpunk.db']);
  });

  const skip = spawnSync('age', ['--version']).error && 'age is not installed';
  await t.test("the manual's steps open it with age alone", { skip }, async (t) => {
    const cwd = tempFolder(t);
    for (const [key, bytes] of store.objects) {
      const file = join(cwd, key.replace(/^blog\/[^/]+/, ''));
      mkdirSync(dirname(file), { recursive: true });
      writeFileSync(file, bytes);
    }
    writeFileSync(join(cwd, 'key.txt'), keyFileOf(store, 'https://blog.example/', store.address));
    const manual = readFileSync(new URL('../../../docs/hosting/backups.md', import.meta.url), 'utf8');
    const [, steps] = /without StarPunk\n.*?```sh\n(.*?)```/s.exec(manual);
    execFileSync('sh', ['-e', '-c', steps], { cwd });
    assert.deepEqual(contents(join(cwd, 'data', 'media')), mediaOf(site.config));
    assert.deepEqual(await slugsIn(t, join(cwd, 'data')), ['first', 'second']);
  });
});
