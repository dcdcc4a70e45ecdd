import assert from 'node:assert/strict';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { load } from 'cheerio';
import { settingOf } from '../../../dist/core/settings/admin-settings.js';
import { makeKeyPair } from '../../../dist/operations/backups/store/recovery-key.js';
import { isUploading } from '../../../dist/operations/backups/store/state.js';
import { MANIFEST, restoreFrom } from '../../operations/backups/store-support.js';
import { tempFolder } from '../../support/folders.js';
import { textOf } from '../../support/forms.js';
import { signIn } from '../../support/owner.js';
import { runCommand, startProgram } from '../../support/program.js';
import { standingFailures } from '../../support/responses.js';
import { refusal, STORE_KEYS, startStore } from '../../support/s3.js';
import { startSite } from '../../support/site.js';
import { waitFor } from '../../support/wait.js';

const [STORE, KEY] = ['/admin/backups/store', '/admin/backups/key'];

const filesIn = (folder) =>
  readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile() && !entry.name.endsWith('.lock'))
    .map((entry) => readFileSync(join(entry.parentPath, entry.name), 'latin1'));

test('setting up a store in the admin', async (t) => {
  const store = await startStore(t, { region: 'garage' });
  const site = await startSite(t);
  const owner = await signIn(site);
  await site.publish('Kept');
  const form = { endpoint: ` ${store.url}/backups/`, bucket: 'backups/blog', BACKUP_S3_REGION: '' };
  const pages = [];
  async function post(route, fields) {
    const response = await owner.post(route, fields);
    pages.push(await (response.status === 303 ? await owner.follow(response) : response).text());
    return textOf(pages.at(-1), 'main');
  }
  const settled = () =>
    waitFor(async () => {
      pages.push(await owner.text('/admin/backups'));
      return !pages.at(-1).includes('http-equiv="refresh"') && textOf(pages.at(-1), '#store');
    });
  let [recoveryKey, check, keyFile] = [];

  await t.test('a refusal is explained, and only what was wrong is typed again', async () => {
    assert.match(await post(STORE, form), /Give both the access key and the secret key/);
    const withKeys = store.url.replace('//', `//me:${STORE_KEYS.BACKUP_S3_ACCESS_KEY}@`);
    assert.match(await post(STORE, { ...form, endpoint: withKeys }), /must be the address of a bucket/);
    assert.match(await post(STORE, { ...form, ...STORE_KEYS }), /in the region "garage", not "us-east-1"/);
    form.BACKUP_S3_REGION = 'garage';
    assert.match(await post(STORE, form), /The store works.*Make a recovery key/);
    assert.equal(settingOf(site.context, 'BACKUP_S3_URL'), store.env.BACKUP_S3_URL);
  });

  await t.test('nothing is sent until the owner shows that they have the key', async () => {
    const response = await owner.post(KEY);
    assert.match(response.headers.get('cache-control'), /no-store/);
    const $ = load(await response.text());
    [recoveryKey, check] = [$('#recovery-key').text(), $('a:contains("I have saved it")').attr('href')];
    keyFile = await (await fetch($('a[download]').attr('href'))).blob();
    assert.match(await post(check, { key: recoveryKey.slice(0, -1) }), /not a whole recovery key/);
    assert.match(await post(check, { key: (await makeKeyPair()).recoveryKey }), /but not this one/);
    assert.match(await post(check, { file: new File([Buffer.alloc(20_000)], 'photo.jpg') }), /too large/);
    await owner.post('/admin/backups');
    assert.match(await settled(), /Nothing is sent to the store until you have saved a recovery key/);
    assert.deepEqual(store.keys(), []);

    assert.match(await post(check, { key: '', file: new File([keyFile], 'key.txt') }), /each backup also goes/);
    assert.match(await settled(), /The newest there is from/);
    assert.equal(site.logs.filter(({ event }) => event === 'backup_uploaded').length, 1);
    const input = await keyFile.text();
    const { stderr, code } = await restoreFrom(t, store, { args: [store.env.BACKUP_S3_URL], input, env: form });
    assert.equal(code, 0, stderr);
    assert.match(await post(check, { key: recoveryKey }), /That is the right recovery key/);
  });

  await t.test('a failed upload shows on every page until one succeeds', async () => {
    store.once(/^PUT/, () => refusal(403, 'AccessDenied'));
    await owner.post('/admin/backups');
    assert.match(await settled(), /failed to reach the store.*does not let this key write/);
    assert.match(await owner.text('/admin/notes'), /The last backup failed to reach the store/);
    await waitFor(() => /reach the store.*does not let this key write/.test(standingFailures(site)[0]));
    await post(`${STORE}/send`);
    await waitFor(() => standingFailures(site).length === 0);
    assert.doesNotMatch((await settled()) + (await owner.text('/admin/notes')), /failed to reach/);
    assert.equal(store.keys(MANIFEST).length, 2);
  });

  await t.test('settings that work are not replaced by ones that do not', async () => {
    assert.match(await post(STORE, { ...form, BACKUP_S3_SECRET_KEY: 'typo' }), /Not saved.*not accept the secret key/);
    assert.match(await post(`${STORE}/test`), /The store works/);
  });

  await t.test('no secret is in a page, the log or an export, and the recovery key is nowhere', async () => {
    for (const route of [STORE, KEY, check, '/admin/doctor']) pages.push(await owner.text(route));
    const exported = join(tempFolder(t), 'export');
    assert.equal((await runCommand(['export', exported], site.env)).code, 0);
    const seen = [...pages, JSON.stringify(site.logs), ...filesIn(exported)].join();
    for (const secret of [...Object.values(STORE_KEYS), recoveryKey]) assert.ok(!seen.includes(secret), secret);
    assert.ok(!filesIn(site.env.DATA_DIR).join().includes(recoveryKey));
  });

  await t.test('stopping ends an upload, forgets the keys and deletes nothing', async () => {
    const before = store.keys(MANIFEST);
    let said;
    store.once(/^PUT .*index/, async (serve) => {
      said = await post(`${STORE}/remove`);
      return serve();
    });
    store.once(/^PUT .*manifest/, () => new Promise(() => {}));
    await owner.post('/admin/backups');
    await waitFor(() => said && !isUploading(site.context.config));
    assert.match(said, /No more are sent.*Set it up/);
    assert.deepEqual([site.context.db.all('SELECT * FROM admin_settings'), store.keys(MANIFEST)], [[], before]);
  });
});

test('an address on a private network is taken from the environment, and not from the admin', async (t) => {
  const store = await startStore(t);
  const site = await startSite(t, { DEV_MODE: 'false' });
  const owner = await signIn(site);
  for (const endpoint of [store.url, store.url.replace('http:', 'https:')]) {
    const page = await (await owner.post(STORE, { endpoint, bucket: 'backups', ...STORE_KEYS })).text();
    assert.match(textOf(page, '#problem'), /has to be set in the server's BACKUP_S3_URL/);
  }
  assert.deepEqual([store.requests, settingOf(site.context, 'BACKUP_S3_URL')], [[], undefined]);

  const { BACKUP_S3_URL, BACKUP_S3_ACCESS_KEY, BACKUP_S3_SECRET_KEY } = store.env;
  const cwd = tempFolder(t);
  writeFileSync(join(cwd, '.env'), `BACKUP_S3_SECRET_KEY=${BACKUP_S3_SECRET_KEY}\n`);
  const operator = await signIn(await startProgram(t, { DEV_MODE: 'false', BACKUP_S3_URL }, { cwd }));
  const page = await operator.text(STORE);
  assert.match(
    textOf(page, '#store'),
    /blog Fixed by BACKUP_S3_URL in the environment.*not shown Fixed by BACKUP_S3_SECRET_KEY in the \.env file/,
  );
  assert.ok(!page.includes(BACKUP_S3_SECRET_KEY));
  const fields = { endpoint: store.url, bucket: 'other', BACKUP_S3_ACCESS_KEY, BACKUP_S3_SECRET_KEY: 'ignored' };
  assert.equal((await operator.post(STORE, fields)).headers.get('location'), KEY);
});
