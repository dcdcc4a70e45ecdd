import assert from 'node:assert/strict';
import { utimesSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { load } from 'cheerio';
import { listMedia } from '../../../dist/core/media/store.js';
import { heldFolder, startMediaSweep } from '../../../dist/core/media/sweep.js';
import { MAX_HELD_BYTES, removeHeld, saveHeld } from '../../../dist/core/sessions/held-requests.js';
import { editorQuery } from '../../../dist/pages/admin/devices/editor-query.js';
import { gridHeic } from '../../support/heic.js';
import { mediaFiles, photo } from '../../support/images.js';
import { signIn, signInLink, visitor } from '../../support/owner.js';
import { startSite } from '../../support/site.js';

const LINK = 'https://news.example/a?b=c&d';
const PDF = '%PDF-1.4\n1 0 obj<</OpenAction<</S/JavaScript/JS(app.alert(1))>>>>endobj\n%%EOF\n';

test('the words of a share, wherever an app puts them', () => {
  const rows = [
    [
      { title: 'News', url: LINK },
      { 'bookmark-of': LINK, name: 'News' },
    ],
    [
      { title: 'News', text: LINK },
      { 'bookmark-of': LINK, name: 'News' },
    ],
    [
      { title: 'News', text: `News ${LINK}` },
      { 'bookmark-of': LINK, name: 'News' },
    ],
    [{ title: LINK }, { 'bookmark-of': LINK }],
    [{ title: LINK, text: LINK, url: LINK }, { 'bookmark-of': LINK }],
    [
      { title: 'News', text: `"So it goes"\n ${LINK}` },
      { 'bookmark-of': LINK, name: 'News', content: '"So it goes"' },
    ],
    [
      { text: 'See https://b.example/', url: LINK },
      { 'bookmark-of': LINK, content: 'See https://b.example/' },
    ],
    [{ text: `${LINK} is good` }, { content: `${LINK} is good` }],
    [
      { title: 'List', text: 'Tea\nMilk' },
      { name: 'List', content: 'Tea\nMilk' },
    ],
    [{ title: 'Tea', text: 'Tea is old' }, { content: 'Tea is old' }],
    [{ title: 'Only a title' }, { content: 'Only a title' }],
    [{ text: 'Here', url: 'geo:1,2' }, { content: 'Here\n\ngeo:1,2' }],
    [{ text: 'Look', url: LINK }, { content: `Look\n\n${LINK}` }, 'with files'],
    [{}, {}],
  ];
  for (const [shared, expected, hasFiles] of rows)
    assert.deepEqual(Object.fromEntries(editorQuery(shared, Boolean(hasFiles))), expected, JSON.stringify(shared));
});

test('sharing to the site', async (t) => {
  const site = await startSite(t);
  const { db, config } = site.context;
  const owner = await signIn(site);
  const jpeg = new File([await photo()], 'a.jpg');
  const library = () => listMedia(db, { limit: 100 }).length;
  function share(client, values, from = 'none') {
    const body = new FormData();
    for (const [name, value] of Object.entries(values)) for (const one of [value].flat()) body.append(name, one);
    return client.get('/auth/share', {
      method: 'POST',
      body,
      headers: { cookie: client.cookie(), 'sec-fetch-site': from },
    });
  }
  async function land(client, first) {
    let response = first;
    while (response.status === 303) response = await client.follow(response);
    const $ = load(await response.text());
    const photos = $('#composer [name=media_url]').length;
    return { $, content: $('textarea').val(), photos, notice: $('.notice.error:not([hidden])').text().trim() };
  }

  await t.test('signed in, it opens the editor with the text and the files that could be taken', async () => {
    const text = 'Длинный текст. '.repeat(2000).trim();
    const file = [jpeg, new File(['<html>'], 'page.html'), new File([gridHeic()], 'IMG_1.HEIC')];
    const response = await share(owner, { text, file });
    assert.ok(response.headers.get('location').length < 100);
    const { content, photos, notice } = await land(owner, response);
    assert.deepEqual([content, photos], [text, 2]);
    assert.match(notice, /^page\.html: .* cannot be uploaded/);
  });

  await t.test('a shared PDF is a link under its own name', async () => {
    const { content } = await land(owner, await share(owner, { file: new File([PDF], 'Menu.pdf') }));
    assert.match(content, /^\[Menu\.pdf\]\(http.*\/media\/\w+\.pdf\)$/);
  });

  await t.test('signed out, it waits for a sign-in and for a yes', async () => {
    const [phone, before] = [visitor(site), library()];
    const shared = await share(phone, { text: 'From the hill <b>', file: [jpeg, jpeg] });
    const route = shared.headers.get('location');
    assert.equal((await land(phone, shared)).$('h1').text(), 'Sign in');
    assert.equal((await phone.post(route)).status, 401);

    const token = new URL(await signInLink(site)).searchParams.get('token');
    const { $ } = await land(phone, await phone.post('/auth/login', { token }));
    assert.deepEqual([$('.quoted').text(), $('main li').length, library()], ['From the hill <b>', 2, before]);
    const _csrf = $('[name=_csrf]').val();
    for (const answer of [
      await phone.post(route, { _csrf }),
      await phone.post(route, { _csrf }),
      await phone.get(route),
    ]) {
      const { content, photos } = await land(phone, answer);
      assert.deepEqual([content, photos, library()], ['From the hill <b>', 2, before + 2]);
    }
  });

  await t.test("another site's form gets no file into the library, even with the owner's cookie", async () => {
    const before = mediaFiles(config.DATA_DIR);
    for (const from of ['cross-site', 'same-site']) {
      const route = (await share(owner, { file: jpeg }, from)).headers.get('location');
      assert.match(await owner.text(route), /If it is not from you/);
      assert.equal((await owner.post(`${route}/discard`)).status, 303);
      assert.equal((await owner.get(route)).status, 404);
    }
    assert.deepEqual(mediaFiles(config.DATA_DIR), before);
  });

  await t.test('strangers have limited room, for a limited time', async () => {
    const before = mediaFiles(config.DATA_DIR);
    await db.write(() => saveHeld(db, 'full', { query: '', files: ['a'], bytes: MAX_HELD_BYTES - 100 }));
    const stranger = visitor(site);
    const { $, notice } = await land(stranger, await share(stranger, { text: 'Kept', file: jpeg }));
    assert.match(notice, /^a\.jpg: There is no room/);
    assert.equal(
      $('[name=next]').val() ?? decodeURIComponent(stranger.cookies.get('starpunk_next')),
      '/admin?content=Kept',
    );
    await db.write(() => removeHeld(db, 'full'));

    const token = (await share(stranger, { file: jpeg })).headers.get('location').split('/').at(-1);
    await startMediaSweep(site.context)();
    assert.equal(mediaFiles(config.DATA_DIR).length, before.length + 1);
    utimesSync(join(heldFolder(config), token), 0, 0);
    await startMediaSweep(site.context)();
    assert.deepEqual(mediaFiles(config.DATA_DIR), before);
  });

  await t.test('none of this has saved a note', () => assert.equal(db.get('SELECT count(*) AS n FROM notes').n, 0));

  await t.test('a PDF is linked from its note, and is a download with no origin', async () => {
    const file = new File([PDF], 'Menu [2]_*final*.pdf');
    await owner.post('/admin', { content: 'Tonight', action: 'publish', file });
    const link = load(await site.text('/'))('.e-content a');
    assert.equal(link.text(), file.name);
    const response = await fetch(new URL(link.attr('href'), site.url));
    const names = ['content-type', 'content-disposition', 'content-security-policy', 'x-content-type-options'];
    assert.deepEqual(
      [await response.text(), ...names.map((name) => response.headers.get(name))],
      [PDF, 'application/pdf', 'attachment', "default-src 'none'; sandbox", 'nosniff'],
    );
    assert.match(await owner.text(`/admin/media/${link.attr('href').split('/').at(-1)}`), /Download the PDF/);
  });
});
