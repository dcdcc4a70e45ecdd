import assert from 'node:assert/strict';
import { test } from 'node:test';
import { load } from 'cheerio';
import { listMedia } from '../../../dist/core/media/store.js';
import { readSiteSettings } from '../../../dist/core/settings/store.js';
import { FILES_PER_PAGE, MAX_USES_SHOWN } from '../../../dist/pages/admin/media/library.js';
import { formFields, textOf } from '../../support/forms.js';
import { audio, mediaFiles, photo } from '../../support/images.js';
import { freePort } from '../../support/net.js';
import { signIn, visitor } from '../../support/owner.js';
import { startSite } from '../../support/site.js';

test('the library takes files, says where they are used, and deletes them', async (t) => {
  const site = await startSite(t);
  const owner = await signIn(site);
  assert.equal((await owner.post('/admin/media', { file: new File(['text'], 'a.txt') })).status, 415);
  assert.match(await (await owner.post('/admin/media')).text(), /Choose a file first/);
  await owner.post('/admin/media', { file: new File([await photo()], 'a.jpg') });
  const [{ name }] = listMedia(site.context.db, { limit: 1 });
  const route = `/admin/media/${name}`;
  assert.match(await owner.text(route), /No note uses it/);
  assert.equal(formFields(await owner.text(`/admin?media=${name}`)).media_url, `${site.url}/media/${name}`);
  await site.publish({ content: `Look ![](/media/${name})`, 'post-status': 'draft' });
  assert.equal(textOf(await owner.text(route), '.gist'), 'Look');
  await Promise.all(Array.from({ length: MAX_USES_SHOWN }, () => site.publish({ photo: `/media/${name}` })));
  assert.equal(load(await owner.text(route))('.gist').length, MAX_USES_SHOWN);

  assert.equal((await owner.post(`${route}/delete`)).status, 303);
  assert.deepEqual(mediaFiles(site.env.DATA_DIR), []);
  assert.equal((await owner.get(route)).status, 404);
  assert.equal((await owner.post('/admin/media/..%2Fstarpunk.db/delete')).status, 404);

  await owner.post('/admin/media', { file: Array(FILES_PER_PAGE + 1).fill(new File([audio()], 'a.mp3')) });
  const first = load(await owner.text('/admin/media'));
  const second = load(await owner.text(first('[rel=next]').attr('href')));
  assert.deepEqual([first('.tiles li').length, second('.tiles li').length], [FILES_PER_PAGE, 1]);
});

test('settings are saved all or none, and a refused form keeps its text', async (t) => {
  const site = await startSite(t);
  const { db } = site.context;
  const owner = await signIn(site);
  const typed = {
    name: 'Tea & <b>',
    links: 'https://a.example/\r\nmailto:me@a.example',
    css: 'a {\r\n}',
    timeZone: 'Asia/Kolkata',
  };
  const shown = async (response) => formFields(await response.text(), 'main form');
  for (const [status, fault] of [
    [400, { language: 'not a code' }],
    [400, { file: new File([audio()], 'a.mp3') }],
    [403, { _csrf: 'from an earlier session' }],
  ]) {
    const response = await owner.post('/admin/settings', { ...typed, ...fault });
    assert.equal(response.status, status);
    const form = await shown(response);
    assert.deepEqual(form, { ...form, ...typed });
  }
  const held = await shown(await visitor(site).post('/admin/settings', typed));
  assert.deepEqual(held, typed);
  assert.deepEqual([readSiteSettings(db).name, mediaFiles(site.env.DATA_DIR)], ['StarPunk', []]);

  await owner.post('/admin/settings', { ...typed, file: new File([await photo()], 'me.jpg') });
  const saved = readSiteSettings(db);
  assert.deepEqual(saved, { ...saved, ...typed, links: ['https://a.example/', 'mailto:me@a.example'], css: 'a {\n}' });
  assert.equal((await fetch(saved.avatar)).status, 200);
  assert.equal(textOf(await site.text('/'), 'h1'), typed.name);
  await owner.post('/admin/site', await shown(await owner.get('/admin/site')));
  assert.deepEqual(readSiteSettings(db), saved);
  assert.equal((await owner.get('/admin/welcome')).headers.get('location'), '/admin');
});

test('under a base path, every link, form and redirect keeps it', async (t) => {
  const PORT = String(await freePort());
  const site = await startSite(t, { PORT, BASE_URL: `http://localhost:${PORT}/blog/` });
  const owner = await signIn(site);
  const saved = await owner.post('/admin', {
    content: 'Hello',
    action: 'draft',
    file: new File([await photo()], 'a.jpg'),
  });
  assert.equal(saved.headers.get('location'), '/blog/admin');
  assert.equal((await site.request('/admin/notes')).headers.get('location'), '/blog/auth/login?next=%2Fadmin%2Fnotes');
  const [{ name }] = listMedia(site.context.db, { limit: 1 });
  for (const route of [
    '',
    '/notes',
    '/notes/1',
    '/notes/1/versions',
    '/media',
    `/media/${name}`,
    '/settings',
    '/sessions',
  ]) {
    const $ = load(await owner.text(`/admin${route}`));
    const addresses = [...$('[href], [src], [action]')].map(
      ({ attribs }) => attribs.href ?? attribs.src ?? attribs.action,
    );
    assert.ok(addresses.length > 8);
    assert.deepEqual(
      addresses.filter((address) => !/^(\/blog\/|#|javascript:)/.test(address)),
      [],
      route,
    );
  }
});
