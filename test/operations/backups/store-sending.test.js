import assert from 'node:assert/strict';
import { hash } from 'node:crypto';
import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { makeKeyPair } from '../../../dist/operations/backups/store/recovery-key.js';
import { refusal } from '../../support/s3.js';
import { damage, MANIFEST, MEDIA, restoreFrom, siteThatSends, storeWithKey } from './store-support.js';
import { decay, mediaOf } from './support.js';

const mediaSent = (store) => store.sent(/^PUT .*\/media\//).length;

async function forget({ context, config }, name) {
  await context.db.write(() => context.db.run('DELETE FROM media WHERE name = ?', name));
  rmSync(join(config.mediaDir, name));
}

test('each media file goes once, and the store learns no content, name or checksum', async (t) => {
  const store = await storeWithKey(t);
  const site = await siteThatSends(t, store.env);
  assert.deepEqual([await site.send(), store.requests], [{ result: 'settled' }, []]);
  await site.publish('The gardener did it');
  const files = [await site.upload(), await site.upload()];
  await site.backUpAndSend();
  await site.publish('Another');
  const { sent } = await site.backUpAndSend();
  assert.deepEqual([sent.sent_objects, mediaSent(store), store.keys(MANIFEST).length], [3, 2, 2]);

  const writes = store.sent(/^(PUT|POST|DELETE)/).length;
  assert.deepEqual([(await site.send()).sent, store.sent(/^(PUT|POST|DELETE)/).length], [undefined, writes]);

  const seen = store.requests
    .map(({ body, headers, ...rest }) => JSON.stringify(rest) + body.toString('latin1'))
    .join();
  const contents = files.map((name) => readFileSync(join(site.config.mediaDir, name)));
  const telling = [
    ...['gardener', 'SQLite', 'blog.example', '.mp3', store.recipient, ...files.map((name) => name.slice(0, -4))],
    ...contents.flatMap((bytes) => [bytes.toString('latin1', 100, 116), hash('sha256', bytes).slice(0, 12)]),
  ];
  assert.deepEqual(
    telling.filter((text) => seen.includes(text)),
    [],
  );
});

test('after an outage it goes on, and until then the backup does not count and none is dropped', async (t) => {
  const store = await storeWithKey(t);
  const site = await siteThatSends(t, { ...store.env, BACKUP_KEEP: '1' });
  await site.publish('First');
  const { newest } = await site.backUpAndSend();
  await site.upload();
  await site.backUp();
  for (const _ of [1, 2]) store.once(/^PUT .*starpunk\.db/, () => refusal(500, 'InternalError'));
  assert.match((await site.tryToSend()).failure, /busy or out of order \(500 InternalError\)/);
  assert.deepEqual([store.keys(MANIFEST), store.sent(/^DELETE/)], [[`blog/${newest.path}/manifest.json.age`], []]);

  // A store that says yes, and keeps nothing.
  store.once(/^PUT .*starpunk\.db/, () => ({ body: '' }));
  assert.match((await site.tryToSend()).failure, /does not list all/);
  assert.equal(store.keys(MANIFEST).length, 1);

  const last = await site.backUpAndSend();
  assert.equal(mediaSent(store), 1);
  assert.deepEqual(
    store.keys(/backup-/).filter((key) => !key.includes(last.newest.path)),
    [],
  );
});

test('old backups are dropped by count, and a media file with the last that needs it', async (t) => {
  const store = await storeWithKey(t);
  const site = await siteThatSends(t, { ...store.env, BACKUP_KEEP: '2' });
  const [gone] = [await site.upload(), await site.upload()];
  await site.backUpAndSend();
  await forget(site, gone);
  await site.backUpAndSend();
  assert.equal(store.keys(MEDIA).length, 2);

  // What an index leaves out would be deleted, so one that was changed is not believed.
  const index = store.keys(/index/).at(-1);
  store.objects.set(index, Buffer.from(JSON.stringify({ ...JSON.parse(store.objects.get(index)), objects: {} })));
  await site.backUpAndSend();
  assert.deepEqual([store.keys(MANIFEST).length, store.keys(MEDIA).length], [2, 2]);
  await site.backUpAndSend();
  assert.deepEqual([store.keys(/backup-/).length, store.keys(MEDIA).length], [8, 1]);

  store.once(/^DELETE/, () => refusal(403, 'AccessDenied'));
  const outcome = await site.backUp().then(site.tryToSend);
  assert.deepEqual([outcome.result, /not let this key delete/.test(outcome.untidy)], ['settled', true]);
});

test('what the store has lost, cut short or changed is sent again', async (t) => {
  const store = await storeWithKey(t);
  const site = await siteThatSends(t, store.env);
  for (const _ of [1, 2, 3, 4]) await site.upload();
  await site.backUpAndSend();
  const [lost, short, changed] = store.keys(MEDIA);
  store.objects.delete(lost);
  store.objects.set(short, store.objects.get(short).subarray(0, 300));
  damage(store, changed);
  damage(store, store.keys(/starpunk\.db/)[0]);
  assert.equal((await site.send()).sent.sent_objects, 4);
  assert.equal((await site.send()).sent, undefined);
  damage(store, changed);
  await site.backUpAndSend();
  assert.equal(mediaSent(store), 8);
  assert.deepEqual(mediaOf((await restoreFrom(t, store)).config), mediaOf(site.config));
});

test('a copy that has decayed at home is never sent', async (t) => {
  const store = await storeWithKey(t);
  const site = await siteThatSends(t, store.env);
  const [mended, ruined] = [await site.upload(), await site.upload()];
  const media = mediaOf(site.config);
  await site.backUp();
  rmSync(site.storedPath(mended));
  for (const path of [site.storedPath(ruined), join(site.config.mediaDir, ruined)]) decay(path);
  assert.match((await site.tryToSend()).failure, new RegExp(`media/${ruined} is missing or damaged`));
  assert.deepEqual([store.keys(MEDIA).length, store.keys(MANIFEST)], [1, []]);
  // The same byte again.
  decay(join(site.config.mediaDir, ruined));
  await site.send();
  assert.deepEqual(mediaOf((await restoreFrom(t, store)).config), media);
});

test('with a new key everything goes again, and what the old one opens is dropped in its turn', async (t) => {
  const store = await storeWithKey(t);
  const env = { ...store.env, BACKUP_KEEP: '2' };
  const before = await siteThatSends(t, env);
  await before.upload();
  await before.backUpAndSend();
  const { recipient, recoveryKey } = await makeKeyPair();
  const after = await siteThatSends(t, { ...env, DATA_DIR: before.config.DATA_DIR, BACKUP_RECIPIENT: recipient });
  await after.backUpAndSend();
  assert.deepEqual(mediaOf((await restoreFrom(t, store, { input: recoveryKey })).config), mediaOf(after.config));
  const refusal = await restoreFrom(t, store);
  assert.equal(refusal.code, 1);
  const [, older] = /need another recovery key.*starpunk restore (\S+)/s.exec(refusal.stderr);
  const withOldKey = await restoreFrom(t, store, { args: [older] });
  assert.deepEqual(mediaOf(withOldKey.config), mediaOf(after.config));
  await after.backUpAndSend();
  assert.deepEqual([store.keys(MEDIA).length, new Set(store.keys().map((key) => key.split('/')[1])).size], [1, 1]);

  const mistyped = recipient.slice(0, -1) + (recipient.endsWith('q') ? 'p' : 'q');
  const site = await siteThatSends(t, { ...env, BACKUP_RECIPIENT: mistyped });
  assert.match((await site.tryToSend()).failure, /A character of BACKUP_RECIPIENT is wrong/);
});

test('sites that share a folder in the store', async (t) => {
  const store = await storeWithKey(t);
  const env = { ...store.env, BACKUP_KEEP: '2' };
  const live = await siteThatSends(t, env);
  await live.publish('Live');
  const file = await live.upload();
  await live.backUpAndSend();
  const theirs = new Map(store.objects);
  const isUntouched = () => [...theirs].every(([key, bytes]) => store.objects.get(key) === bytes);
  const restoredSite = async (changes) => {
    const { DATA_DIR } = (await restoreFrom(t, store, { env: { BASE_URL: env.BASE_URL } })).config;
    return siteThatSends(t, { ...env, DATA_DIR, ...changes });
  };
  const restoresLive = async (settings) =>
    assert.deepEqual(mediaOf((await restoreFrom(t, store, { env: settings })).config), mediaOf(live.config));

  await t.test('a new, empty site deletes nothing, and is not taken for the real one', async (t) => {
    const empty = await siteThatSends(t, { ...env, BACKUP_KEEP: '1' });
    for (const _ of [1, 2]) await empty.backUpAndSend();
    assert.ok(isUntouched());
    await restoresLive();
    const manifest = [...theirs.keys()].find((key) => MANIFEST.test(key));
    damage(store, manifest);
    assert.match((await restoreFrom(t, store)).stderr, /also holds 1 backup that cannot be opened/);
    store.objects.set(manifest, theirs.get(manifest));
  });

  await t.test('a trial at another address sends no media again, and drops only its own', async () => {
    const trial = await restoredSite({ BASE_URL: 'http://localhost:8000/', BACKUP_KEEP: '1' });
    await trial.backUpAndSend();
    await forget(trial, file);
    for (const _ of [1, 2]) await trial.backUpAndSend();
    assert.deepEqual([isUntouched(), mediaSent(store), store.keys(MANIFEST).length], [true, 1, 3]);
    await trial.publish('Only a trial');
    await trial.backUpAndSend();
    await restoresLive();
  });

  await t.test('between two sites with one key, the owner chooses', async (t) => {
    const other = await siteThatSends(t, { ...env, BASE_URL: 'https://other.example/' });
    await other.publish('Other');
    await other.backUpAndSend();
    assert.ok(isUntouched());
    const { code, stderr } = await restoreFrom(t, store);
    assert.deepEqual([code, /several sites.*other\.example.*blog\.example.*Choose one/s.test(stderr)], [1, true]);
    await restoresLive({ BASE_URL: env.BASE_URL });
  });

  await t.test("a restored site carries on, and drops the lost one's once it has its full count", async () => {
    const heir = await restoredSite();
    await heir.backUpAndSend();
    assert.ok(isUntouched());
    await heir.backUpAndSend();
    assert.deepEqual(
      [...theirs.keys()].filter((key) => store.objects.has(key)),
      store.keys(MEDIA),
    );
    assert.equal(mediaSent(store), 1);
    await restoresLive({ BASE_URL: env.BASE_URL });
  });
});
