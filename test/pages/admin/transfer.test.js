import assert from 'node:assert/strict';
import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { request } from 'node:http';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { test } from 'node:test';
import { ZipFile } from 'yazl';
import { ADVICE, inPageWords } from '../../../dist/operations/transfer/advice.js';
import { insertRun, SILENCE_MS } from '../../../dist/operations/transfer/background/store.js';
import { receiveUpload } from '../../../dist/operations/transfer/background/uploads.js';
import { MAX_UPLOAD_BYTES } from '../../../dist/operations/transfer/limits.js';
import { importPath } from '../../../dist/operations/transfer/pipeline/import.js';
import { fileOf, importFiles, notesOf, zipOf } from '../../operations/transfer/archives.js';
import { page, SAMPLES } from '../../operations/transfer/samples.js';
import { formFields, textOf } from '../../support/forms.js';
import { photo } from '../../support/images.js';
import { rawRequest } from '../../support/net.js';
import { signIn, visitor } from '../../support/owner.js';
import { startPeer } from '../../support/peer.js';
import { startProgram } from '../../support/program.js';
import { openSite, startSite } from '../../support/site.js';
import { waitFor } from '../../support/wait.js';

const PAGE = '/admin/transfer';

function uploads({ env }) {
  const folder = join(env.DATA_DIR, 'imports');
  return existsSync(folder) ? readdirSync(folder) : [];
}

function ended(owner) {
  return waitFor(async () => {
    const html = await owner.text(PAGE);
    return /data-state="(done|failed)"/.test(html) && html;
  });
}

test('an upload is checked, then imported, and every worker shows it', async (t) => {
  const program = await startProgram(t, { WORKERS: '2' });
  const owner = await signIn(program);
  const archive = new File([await zipOf(SAMPLES.twitter)], 'twitter.zip');
  const response = await owner.post(`${PAGE}/import`, { archive, 'dry-run': 'on' });
  assert.deepEqual([response.status, response.headers.get('location')], [303, PAGE]);
  assert.match(await ended(owner), /Would import 2 posts[\s\S]*Import it now/);
  assert.doesNotMatch(await owner.text('/'), /Second/);

  assert.equal((await owner.post(`${PAGE}/continue`)).status, 303);
  await ended(owner);
  for (let turn = 0; turn < 4; turn++) {
    const { text } = await rawRequest(program.url + PAGE, { headers: { cookie: owner.cookie() } });
    assert.match(text, /Imported 2 posts from a Twitter/);
    assert.match((await rawRequest(program.url)).text, /Second/);
  }
  assert.deepEqual(uploads(program), []);
});

test('failures are shown as text, under a base path too', async (t) => {
  const site = await startSite(t, { BASE_URL: 'http://127.0.0.1/blog/' });
  const owner = await signIn(site);
  await owner.post(`${PAGE}/import`, {
    archive: new File([await zipOf({ '<img src=x>.md': page('date: <script>', 'A') })], 'a.zip'),
  });
  const html = await ended(owner);
  assert.match(html, /&lt;img src=x&gt;\.md: .*&lt;script&gt;/);
  assert.doesNotMatch(html, /(action|href)="\/(?!blog\/)/);

  await owner.post(`${PAGE}/import`, { archive: new File(['Hello'], '../../<b>.txt') });
  assert.match(await ended(owner), /_b_\.txt[\s\S]*No posts were found/);
  assert.equal(uploads(site).length, 1);
  await owner.post(`${PAGE}/dismiss`);
  assert.deepEqual(uploads(site), []);
  assert.equal((await owner.post(`${PAGE}/import`)).status, 400);
  assert.equal((await owner.post(`${PAGE}/continue`)).status, 400);
});

test('one import runs at a time, and one whose worker died can be continued', async (t) => {
  const site = await startSite(t);
  const { config, db } = site.context;
  const owner = await signIn(site);
  const upload = await receiveUpload(config, '2024-03-05-tea.md', Readable.from(['Tea']));
  await db.write(() => insertRun(db, upload, {}) && db.run('UPDATE imports SET done = 3, total = 8'));
  assert.match(await owner.text(PAGE), /http-equiv="refresh"[\s\S]*<progress[^>]* value="3" max="8">/);
  assert.equal((await owner.post(`${PAGE}/import`, { archive: new File(['Rain'], 'rain.md') })).status, 409);
  assert.equal((await owner.post(`${PAGE}/dismiss`)).status, 409);

  await db.write(() => db.run('UPDATE imports SET seen_at = ?', Date.now() - SILENCE_MS - 1));
  assert.match(await owner.text(PAGE), /Interrupted[\s\S]*Continue/);
  await owner.post(`${PAGE}/continue`, { 'as-drafts': 'on' });
  await ended(owner);
  assert.deepEqual(
    notesOf(site).map(({ slug, state, publishedAt }) => [slug, state, publishedAt]),
    [['tea', 'draft', Date.UTC(2024, 2, 5)]],
  );
});

test('an upload that is too large is refused at once, and one that is dropped leaves nothing', async (t) => {
  const site = await startSite(t);
  const owner = await signIn(site);
  const headers = {
    cookie: owner.cookie(),
    'x-csrf-token': owner.csrf,
    'content-type': 'multipart/form-data; boundary=b',
  };
  const large = request(`${site.url}${PAGE}/import`, {
    method: 'POST',
    headers: { ...headers, 'content-length': MAX_UPLOAD_BYTES + 1 },
  });
  large.on('error', () => {}).flushHeaders();
  assert.equal((await once(large, 'response'))[0].statusCode, 413);
  large.destroy();

  const outgoing = request(`${site.url}${PAGE}/import`, { method: 'POST', headers }).on('error', () => {});
  outgoing.write(
    `--b\r\nContent-Disposition: form-data; name="archive"; filename="a.zip"\r\n\r\n${'a'.repeat(100_000)}`,
  );
  await waitFor(() => uploads(site).length === 1);
  outgoing.destroy();
  await waitFor(() => uploads(site).length === 0);
  assert.doesNotMatch(await owner.text(PAGE), /data-state/);
});

test('the download is an export, for the owner only', async (t) => {
  const site = await startSite(t);
  await importFiles(t, site, SAMPLES.markdown);
  assert.equal((await visitor(site).get(`${PAGE}/export`)).status, 303);
  assert.equal((await visitor(site).post(`${PAGE}/import`, { archive: new File(['A'], 'a.md') })).status, 401);

  const response = await (await signIn(site)).get(`${PAGE}/export`);
  assert.match(response.headers.get('content-disposition'), /^attachment; filename="starpunk-[\d-]+\.zip"$/);
  const copy = await openSite(t);
  const summary = await importPath(copy.context, fileOf(t, 'a.zip', Buffer.from(await response.arrayBuffer())));
  const facts = (of) => notesOf(of).map(({ guid, slug, state, html }) => ({ guid, slug, state, html }));
  assert.deepEqual([summary.imported, summary.media, facts(copy)], [2, 1, facts(site)]);
});

test('the download does not search all its entries for each new one', async (t) => {
  const site = await startSite(t);
  const posts = Array.from({ length: 30 }, (_, index) => [`2024-03-05-n${index}.md`, `Note ${index}`]);
  await importFiles(t, site, Object.fromEntries(posts));
  const add = ZipFile.prototype.addReadStreamLazy;
  const searched = [];
  t.mock.method(ZipFile.prototype, 'addReadStreamLazy', function (...given) {
    searched.push(this.entries.length);
    return add.apply(this, given);
  });
  const zip = Buffer.from(await (await (await signIn(site)).get(`${PAGE}/export`)).arrayBuffer());
  assert.deepEqual([searched.length, Math.max(...searched)], [31, 1]);
  assert.equal((await importPath((await openSite(t)).context, fileOf(t, 'a.zip', zip))).imported, 30);
});

test('the form asks whose posts to take, and needs no second upload', async (t) => {
  const owner = await signIn(await startSite(t));
  const post = (name) => ({
    id: name,
    slug: name,
    title: name,
    status: 'published',
    published_at: '2024-03-05',
    author_id: name,
  });
  const data = { posts: ['ada', 'bob'].map(post), users: ['ada', 'bob'].map((name) => ({ id: name, name })) };
  const archive = new File([JSON.stringify({ db: [{ data }] })], 'ghost.json');
  await owner.post(`${PAGE}/import`, { archive, permalink: '/old/:slug/' });
  assert.match(await ended(owner), /ada \(1 post\), bob[\s\S]*<details open>[\s\S]*value="\/old\/:slug\/"/);
  await owner.post(`${PAGE}/continue`, { revised: 'on', author: 'bob', permalink: '/old/:slug/' });
  assert.match(await ended(owner), /Imported 1 post from a Ghost export[\s\S]*1 by other people/);
  assert.match((await owner.get('/old/bob/')).headers.get('location'), /\/notes\/bob$/);
});

test('advice names a field, never a flag, and can be followed after the import with the same file', async (t) => {
  const [site, old] = [await startSite(t), await startPeer(t, { '/a.jpg': { body: await photo() } })];
  const owner = await signIn(site);
  const archive = new File([page('date: 2024-03-05', `![A](${old.url}/a.jpg)`)], 'tea.md');
  await owner.post(`${PAGE}/import`, { archive });
  const html = await ended(owner);
  assert.match(textOf(html, '.run'), /Imported 1 post.*tick “Download the media” below.*Import it again/);
  assert.doesNotMatch(textOf(html, 'main'), /--\w/);

  const options = { ...formFields(html, '.run form'), 'fetch-media': 'on', permalink: '/old/:slug/' };
  await owner.post(`${PAGE}/continue`, options);
  assert.match(await ended(owner), /Added 1 media file/);
  assert.equal((await site.request('/old/tea/')).status, 301);
});

test('no importer names a flag in words that the page cannot put its own way', () => {
  const folder = new URL('../../../src/operations/transfer/', import.meta.url);
  const files = readdirSync(folder, { recursive: true }).filter((name) => name.endsWith('.ts'));
  const namesFlag = (name) =>
    /^(?!\s*\/?\*).*--(dry-run|as-drafts|fetch-media|permalink|author|encoding|json)/m.test(
      readFileSync(new URL(name, folder), 'utf8'),
    );
  assert.deepEqual(files.filter(namesFlag), ['advice.ts']);
  assert.doesNotMatch(
    inPageWords(
      Object.values(ADVICE)
        .map(({ command }) => command)
        .join(' '),
    ),
    /--/,
  );
});
