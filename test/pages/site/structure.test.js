import assert from 'node:assert/strict';
import { subscribe, unsubscribe } from 'node:diagnostics_channel';
import { Readable } from 'node:stream';
import test from 'node:test';
import { load } from 'cheerio';
import { RESERVED_SLUGS } from '../../../dist/core/notes/permalinks.js';
import { deleteNote, updateNote } from '../../../dist/core/notes/writing/publishing.js';
import { cleanSlug } from '../../../dist/core/notes/writing/slug.js';
import { updateSiteSettings } from '../../../dist/core/update-settings.js';
import { photo } from '../../support/images.js';
import { saveMedia } from '../../support/media.js';
import { signIn } from '../../support/owner.js';
import { importNote, startSite } from '../../support/site.js';

const PAGE = { 'mp-channel': 'pages' };

const textsOf = ($, css) =>
  $(css)
    .toArray()
    .map((element) => $(element).text().trim());
const edit = ({ context }, note, changes) =>
  updateNote(context, note.id, { properties: ({ properties }) => ({ ...properties, ...changes }) });

async function assertRedirect(site, from, to, client = { get: site.request }) {
  const response = await client.get(from);
  assert.deepEqual([from, response.status, response.headers.get('location')], [from, 301, site.url + to]);
}

test('every route begins with a reserved slug, or with a name that no slug can be', async (t) => {
  const routes = new Set();
  const record = ({ fastify }) => fastify.addHook('onRoute', ({ url }) => void routes.add(url));
  subscribe('fastify.initialization', record);
  t.after(() => unsubscribe('fastify.initialization', record));
  const site = await startSite(t, { FEDIVERSE_USERNAME: 'me', STARPUNK_PERF_MONITORING_ENABLED: 'true' });
  // Routers are built on first use.
  for (const route of ['/admin', '/.well-known/nodeinfo']) await site.text(route);

  const names = new Set([...routes].map((route) => route.split('/')[1].replace(/(?<=.):\w+(\(.*\))?/, '1')));
  for (const name of ['photos', 'admin', 'micropub', 'activitypub', 'feed.xml']) assert.ok(names.has(name), name);
  const open = [...names].filter((name) => !RESERVED_SLUGS.has(name) && name && cleanSlug(name) === name);
  assert.deepEqual(open, []);
  assert.deepEqual(
    [...names].filter((name) => /^[:*]/.test(name)),
    [':slug'],
  );
});

test('pages', async (t) => {
  const site = await startSite(t);
  const owner = await signIn(site);
  await site.publish('Only a note', { slug: 'note' });
  const about = await site.publish({ ...PAGE, name: 'About', content: 'I keep bees.' });

  await t.test('have an address at the top, with no date and no neighbours', async () => {
    const $ = load(await site.text('/about'));
    assert.deepEqual(textsOf($, 'h1'), ['About']);
    assert.equal($('link[rel=canonical]').attr('href'), `${site.url}/about`);
    assert.equal($('time, .neighbours, [property="article:published_time"]').length, 0);
    assert.equal((await site.request('/about/')).status, 200);
    await assertRedirect(site, '/notes/about', '/about');
    await assertRedirect(site, '/notes/about', '/about', owner);
    for (const get of [site.request, owner.get]) assert.equal((await get('/note')).status, 404);
  });

  await t.test('are in search and the sitemap, and nowhere else', async () => {
    assert.equal(load(await site.text('/search?q=bees'))('.title a').attr('href'), '/about');
    assert.match(await site.text('/sitemap.xml'), /\d\/about</);
    await edit(site, about, { pinned: ['true'] });
    for (const route of ['/', '/feed.xml', '/notes/note', `/archive/${new Date().getUTCFullYear()}`]) {
      assert.doesNotMatch(await site.text(route), /bees|\/about/, route);
    }
  });

  await t.test('show the owner a bar, and a draft to nobody else', async () => {
    await site.publish({ ...PAGE, content: 'Soon', 'post-status': 'draft' }, { slug: '今' });
    assert.match(await owner.text('/今'), /Draft\./);
    assert.match(await owner.text('/about'), /owner-bar/);
    assert.doesNotMatch(await site.text('/about'), /owner-bar/);
    for (const route of ['/今', '/notes/今']) assert.equal(await site.text(route), await site.text('/nothing'));
    assert.doesNotMatch(await owner.text('/tags'), /Not found/);
  });

  await t.test('never take a route', async () => {
    assert.equal((await site.publish({ ...PAGE, name: 'Photos', content: 'Mine' })).slug, 'photos-2');
    assert.match(await site.text('/photos-2'), /Mine/);
    assert.doesNotMatch(await site.text('/photos'), /Mine/);
  });

  await t.test('become notes and pages again, and are gone when deleted', async () => {
    await edit(site, about, { 'mp-channel': [] });
    await assertRedirect(site, '/about', '/notes/about');
    assert.match(await site.text('/notes/about'), /bees/);
    await edit(site, about, { 'mp-channel': ['pages'] });
    await assertRedirect(site, '/notes/about', '/about');
    await deleteNote(site.context, about.id);
    assert.equal((await site.request('/about')).status, 410);
  });
});

test('the usual feed addresses redirect, and an imported address wins over every new route', async (t) => {
  const site = await startSite(t, { BASE_URL: 'https://blog.example/b/' });
  const locationOf = async (route) => (await site.request(route)).headers.get('location');
  await site.publish({ content: 'Here', published: '2020-05-05' });
  for (const route of ['/feed', '/feed/', '/rss', '/rss/', '/rss.xml', '/index.xml', '/?feed=rss2']) {
    assert.equal(await locationOf(route), 'https://blog.example/b/feed.xml', route);
  }
  assert.equal(await locationOf('/atom.xml'), 'https://blog.example/b/feed.atom');

  const oldPaths = ['/photos/', '/subscribe', '/archive/2020', '/feed/', '/rss', '/atom.xml', '/favicon.ico', '/about'];
  for (const route of oldPaths) await site.text(route);
  const old = await importNote(site.context, { properties: { content: ['Old'] } }, { key: 'old', oldPaths });
  await site.publish({ ...PAGE, name: 'About', content: 'New' });
  for (const route of oldPaths) assert.equal(await locationOf(route), 'https://blog.example/b/notes/old', route);
  await deleteNote(site.context, old.id);
  assert.equal((await site.request('/photos')).status, 200);
});

test('ways through the notes', async (t) => {
  const site = await startSite(t);
  const pageAt = async (route) => load(await site.text(route));
  await updateSiteSettings(site.context.db, { timeZone: 'Asia/Tokyo' });
  const first = await site.publish({ content: 'first', published: '2019-12-31T14:59:00Z', pinned: 'true' });
  for (let n = 0; n < 21; n++) await site.publish({ content: `n${n}`, published: '2019-12-31T15:00:00Z' });
  await site.publish({ content: 'unlisted', published: '2020-06-01', visibility: 'unlisted', pinned: 'true' });
  await site.publish(
    { content: 'hidden words', 'content-warning': 'Careful', published: '2020-07-01' },
    { slug: 'cw' },
  );

  await t.test('pinned notes top the home page, and show there once', async () => {
    await site.publish({ content: 'last', published: '2021-01-05', pinned: 'true' });
    const $ = await pageAt('/');
    assert.deepEqual(textsOf($, '.pinned .e-content'), ['last', 'first']);
    assert.deepEqual(textsOf($, '.e-content').slice(0, 4), ['last', 'first', 'hidden words', 'n20']);
    const older = await pageAt($('[rel=next]').attr('href'));
    assert.deepEqual(textsOf(older, '.e-content, .pin'), ['n2', 'n1', 'n0', 'first']);
    assert.equal((await pageAt(older('[rel=prev]').attr('href')))('.pinned').length, 2);
    await edit(site, first, { pinned: [] });
    assert.deepEqual(textsOf(await pageAt('/'), '.pinned .e-content'), ['last']);
  });

  await t.test('a note links to its neighbours, past what is hidden', async () => {
    for (const [slug, ...labels] of [
      ['first', 'Newer n0'],
      ['n0', 'Older first', 'Newer n1'],
      ['n20', 'Older n19', 'Newer Careful'],
      ['last', 'Older Careful'],
      ['unlisted'],
    ]) {
      assert.deepEqual(textsOf(await pageAt(`/notes/${slug}`), '.neighbours a'), labels);
    }
  });

  await t.test('a year begins in the site’s time zone, and has pages', async () => {
    assert.deepEqual(textsOf(await pageAt('/archive/2019'), '.e-content'), ['first']);
    const $ = await pageAt('/archive/2020');
    assert.deepEqual(textsOf($, '.months a'), ['January 21', 'July 1']);
    assert.deepEqual(textsOf(await pageAt($('[rel=next]').attr('href')), '.e-content'), ['n1', 'n0']);
    assert.equal((await pageAt('/archive'))('.year a').attr('href'), '/archive/2021');
    assert.equal((await site.request('/archive/2018')).status, 404);
  });

  await t.test('the photos are those that any reader sees unfolded', async () => {
    assert.match(await site.text('/photos'), /No note has a photo yet/);
    const file = await saveMedia(site.context, Readable.from([await photo({ width: 900, height: 600 })]));
    const url = site.context.urls.media(file.name);
    const shot = (alt) => ({ photo: { value: url, alt } });
    await site.publish({ ...shot('"attached" <b>'), published: '2022-01-01' }, { slug: 'attached' });
    await site.publish(`![one](${url}) ![two](${url}) <img src="${url}" alt="emoji" width="16">`);
    for (const hiding of [{ sensitive: 'true' }, { visibility: 'unlisted' }, { 'post-status': 'draft' }, PAGE]) {
      await site.publish({ ...shot('hidden'), ...hiding });
    }
    const $ = await pageAt('/photos');
    assert.deepEqual(
      $('.gallery img')
        .toArray()
        .map(({ attribs }) => attribs.alt),
      ['one', 'two', '"attached" <b>'],
    );
    const large = $($('.gallery a').last().attr('href'));
    assert.deepEqual([large.find('img').attr('src'), large.find('p a').attr('href')], [url, '/notes/attached']);
  });

  await t.test('the page on subscribing gives the feed, and a handle only where there is one', async () => {
    assert.deepEqual(textsOf(await pageAt('/subscribe'), '.address'), [`${site.url}/feed.xml`]);
    const federated = await startSite(t, { FEDIVERSE_USERNAME: 'me', BASE_URL: 'https://blog.example/' });
    assert.equal(textsOf(load(await federated.text('/subscribe')), '.address')[1], '@me@blog.example');
  });
});

test('the menu', async (t) => {
  const site = await startSite(t);
  const owner = await signIn(site);
  const menuAt = async (route) => {
    const $ = load(await site.text(route));
    return $('.masthead nav a')
      .toArray()
      .map((a) => `${$(a).text()} ${a.attribs.href}${a.attribs['aria-current'] ? ' *' : ''}`);
  };
  const save = (rows, button) =>
    owner.post('/admin/menu', { label: rows.map(([label]) => label), url: rows.map(([, url]) => url), ...button });
  await site.publish({ ...PAGE, name: 'About me', content: 'Hello' }, { slug: 'about' });
  assert.deepEqual(await menuAt('/tags'), ['Archive /archive', 'Tags /tags *', 'Search /search']);

  await t.test('takes addresses as people type them, and names what has no label', async () => {
    const rows = [
      ['', `${site.url}/about`],
      ['', 'photos'],
      ['', 'code.example/me'],
      ['<Mail>', 'me@a.example'],
      ['', ''],
    ];
    assert.equal((await save(rows)).status, 303);
    assert.deepEqual(await menuAt('/about'), [
      'About me /about *',
      'Photos /photos',
      'code.example/me https://code.example/me',
      '<Mail> mailto:me@a.example',
    ]);
  });

  await t.test('moves, removes and adds', async () => {
    const rows = [
      ['A', '/a'],
      ['B', '/b'],
    ];
    for (const [button, menu] of [
      [{ raise: '1' }, ['B /b', 'A /a']],
      [{ remove: '0' }, ['B /b']],
      [{ add: '/about' }, ['A /a', 'B /b', 'About me /about']],
    ]) {
      await save(rows, button);
      assert.deepEqual(await menuAt('/'), menu);
    }
  });

  await t.test('refuses what is no address, and keeps what was typed', async () => {
    const before = await menuAt('/');
    await site.publish({ ...PAGE, name: 'Secret plan', 'post-status': 'draft' }, { slug: 'plan' });
    for (const row of [
      ['X', 'javascript:alert(1)'],
      ['X', '//other.example'],
      ['X', '/\\other.example'],
      ['X', ''],
      ['', '/plan'],
    ]) {
      const response = await save([['Kept', '/kept'], row]);
      assert.equal(response.status, 400, row[1]);
      assert.match(await response.text(), /value="Kept"/);
    }
    assert.equal((await save(Array.from({ length: 13 }, () => ['A', '/a']))).status, 400);
    assert.deepEqual(await menuAt('/'), before);
  });
});

test('the menu of a site under a path takes addresses with or without it', async (t) => {
  const site = await startSite(t, { BASE_URL: 'https://a.example/blog/', SESSION_SECURE: 'false' });
  const owner = await signIn(site);
  const links = async () => {
    const $ = load(await site.text('/about'));
    return $('header nav a')
      .toArray()
      .map((a) => `${$(a).text()} ${a.attribs.href}${a.attribs['aria-current'] ? ' *' : ''}`);
  };
  await site.publish({ ...PAGE, name: 'About', content: 'Hello' }, { slug: 'about' });
  const url = ['/blog/about', '/about#cv', 'blog/tags', '/blog#top', '/blogroll'];
  assert.equal((await owner.post('/admin/menu', { url, label: ['', 'CV', '', 'Home', 'Roll'] })).status, 303);
  assert.deepEqual(await links(), [
    'About /blog/about *',
    'CV /blog/about#cv',
    'Tags /blog/tags',
    'Home /blog/#top',
    'Roll /blog/blogroll',
  ]);

  await site.publish({ ...PAGE, name: 'Blog', content: 'Why I write' }, { slug: 'blog' });
  const menu = ['/blog/about', '/blog'].map((each) => ({ label: 'Stored', url: each }));
  await updateSiteSettings(site.context.db, { menu });
  assert.deepEqual(await links(), ['Stored /blog/about *', 'Stored /blog/blog']);
});
