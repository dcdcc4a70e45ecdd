import assert from 'node:assert/strict';
import test from 'node:test';
import { load } from 'cheerio';
import { mf2 } from 'microformats-parser';
import { updateNote } from '../../../dist/core/notes/writing/publishing.js';
import { updateSiteSettings } from '../../../dist/core/update-settings.js';
import { parseXmlStrictly } from '../../support/feeds.js';
import { rawRequest } from '../../support/net.js';
import { importNote, startSite } from '../../support/site.js';
import { waitFor } from '../../support/wait.js';

test('pages carry microformats, discovery links and Open Graph tags', async (t) => {
  const site = await startSite(t, { BASE_URL: 'https://blog.example/b/' });
  const home = 'https://blog.example/b/';
  await updateSiteSettings(site.context.db, {
    name: 'Tides',
    author: 'The author',
    links: ['https://social.example/@a'],
    css: 'a{color:red}',
  });
  await site.publish({
    content: 'Rain *again* #weather',
    category: 'Home',
    published: '2026-03-14T09:30:00+01:00',
    photo: '/media/a.jpg',
  });

  const headers = { host: 'forged.example', 'x-forwarded-host': 'forged.example', 'x-forwarded-proto': 'http' };
  const response = await rawRequest(`${site.url}/`, { headers });
  assert.doesNotMatch(response.text, /forged|<script/);
  assert.equal(response.headers.link, `<${home}micropub>; rel="micropub", <${home}webmention>; rel="webmention"`);
  const { items, rels } = mf2(response.text, { baseUrl: home });
  assert.deepEqual(
    [rels.micropub, rels.canonical, rels.me],
    [[`${home}micropub`], [home], [home, 'https://social.example/@a']],
  );
  assert.deepEqual(
    rels.alternate,
    ['xml', 'atom', 'json'].map((extension) => `${home}feed.${extension}`),
  );
  assert.deepEqual(items[0], { type: ['h-card'], properties: { name: ['The author'], url: [home], uid: [home] } });

  const page = await site.text('/notes/rain-again-weather');
  for (const { properties } of [items[1].children[0], mf2(page, { baseUrl: home }).items[0]]) {
    assert.deepEqual(properties.url, [`${home}notes/rain-again-weather`]);
    assert.deepEqual(properties.name, [properties.content[0].value]);
    assert.deepEqual([properties.published, properties.category], [['2026-03-14T08:30:00.000Z'], ['Home', 'weather']]);
    assert.deepEqual(properties.author[0].properties.name, ['The author']);
  }
  const $ = load(page);
  assert.deepEqual(
    [$('.e-content').attr('dir'), $('[property="og:image"]').attr('content')],
    ['auto', `${home}media/a.jpg`],
  );
  const styles = await site.request($('link[rel=stylesheet]').last().attr('href').replace('/b', ''));
  assert.deepEqual(
    [await styles.text(), styles.headers.get('cache-control')],
    ['a{color:red}', 'public, max-age=31536000, immutable'],
  );
});

test('paging visits every note once, both ways, also when many share an instant', async (t) => {
  const site = await startSite(t);
  const notes = await Promise.all(
    Array.from({ length: 65 }, (_, index) =>
      site.publish({ content: `#t ${index}`, published: `2020-05-0${1 + (index % 2)}` }),
    ),
  );
  const expected = notes
    .sort((a, b) => b.publishedAt - a.publishedAt || b.id - a.id)
    .map(({ slug }) => `${site.url}/notes/${slug}`);
  async function walk(start, rel) {
    const pages = [];
    for (let route = start; route; ) {
      const $ = load(await site.text(route));
      pages.push({
        route,
        urls: $('.h-entry .u-url')
          .toArray()
          .map(({ attribs }) => attribs.href),
      });
      route = $(`a[rel=${rel}]`).attr('href');
    }
    return pages;
  }
  for (const start of ['/', '/tags/T', '/archive/2020/05']) {
    const pages = await walk(start, 'next');
    assert.deepEqual(
      pages.flatMap(({ urls }) => urls),
      expected,
      start,
    );
    assert.deepEqual(
      (await walk(pages.at(-1).route, 'prev')).reverse().flatMap(({ urls }) => urls),
      expected,
      start,
    );
  }
  const statuses = {
    '/?before=junk': 400,
    '/?before=1_1': 404,
    '/archive/2020/13': 404,
    '/archive/0000/01': 404,
    '/%zz': 400,
    '/static/..%2Fpackage.json': 404,
  };
  for (const [route, status] of Object.entries(statuses))
    assert.equal((await site.request(route)).status, status, route);
});

test('an article has its author and date above its text, a note below, and a page nowhere', async (t) => {
  const site = await startSite(t);
  for (const [slug, source, order] of [
    ['article', { name: 'A title' }, ['author', 'date', 'text']],
    ['note', {}, ['text', 'author', 'date']],
    ['about', { name: 'About', 'mp-channel': 'pages' }, ['text']],
  ]) {
    await site.publish({ content: 'Words', ...source }, { slug });
    const $ = load(await site.text(slug === 'about' ? '/about' : `/notes/${slug}`));
    const parts = $('article :is(.p-author:not([hidden]), time, .e-content)').toArray();
    assert.deepEqual(
      parts.map(({ tagName }) => ({ a: 'author', time: 'date', div: 'text' })[tagName]),
      order,
    );
  }
});

test('former addresses redirect', async (t) => {
  const site = await startSite(t);
  const origin = { key: 'a', oldPaths: ['/2024/03/th%C3%A9/', '/?p=7', '/archive/tea.html', '/tags/2019/tea'] };
  const { id } = await importNote(site.context, { properties: { content: ['a'] }, slug: 'old' }, origin);
  await updateNote(site.context, id, { properties: (note) => note.properties, slug: 'new' });
  for (const route of [...origin.oldPaths, '/2024/03/thé', '/2024/03/thé/index.html?utm=1', '/notes/old']) {
    const response = await site.request(route);
    assert.deepEqual([response.status, response.headers.get('location')], [301, `${site.url}/notes/new`], route);
  }
  assert.equal((await site.request('/?p=8')).status, 200);
});

test('tags with any characters have a page', async (t) => {
  const site = await startSite(t);
  const category = ['c/c++', '100%', 'a?b#c', '<i>', 'Два слова', 'feed.xml', '東'.repeat(100)];
  await site.publish({ content: 'a', category });
  const links = load(await site.text('/tags'))('.chips a').toArray();
  const headings = await Promise.all(
    links.map(async ({ attribs }) => load(await site.text(attribs.href))('h1').text()),
  );
  assert.deepEqual(headings.sort(), category.map((name) => `#${name}`).sort());
});

test('a scheduled note appears at its time', async (t) => {
  const site = await startSite(t);
  const published = new Date(Date.now() + 1500);
  await site.publish({ content: 'On time', published: published.toISOString() });
  await waitFor(async () => (await site.text('/')).includes('On time'));
  assert.ok(new Date() >= published);
  assert.match(await site.text('/feed.xml'), /On time/);
});

test('the sitemap becomes an index of parts on a large site', async (t) => {
  const site = await startSite(t);
  const locations = async (route) =>
    parseXmlStrictly(await site.text(route))
      .filter(({ path }) => path.endsWith('/loc'))
      .map(({ text }) => text.slice(site.url.length));
  await site.publish('first');
  assert.deepEqual(await locations('/sitemap.xml'), [
    '/',
    '/tags',
    '/archive',
    '/photos',
    '/subscribe',
    '/notes/first',
  ]);
  // Parts are ranges of ids, so a jump in the ids stands in for that many notes.
  site.context.db.connection.exec("UPDATE sqlite_sequence SET seq = 54998 WHERE name = 'notes'");
  await site.publish('second');
  await site.publish('third');
  assert.deepEqual(await locations('/sitemap.xml'), ['/sitemap-1.xml', '/sitemap-11.xml', '/sitemap-12.xml']);
  assert.deepEqual(
    [await locations('/sitemap-11.xml'), await locations('/sitemap-12.xml')],
    [['/notes/second'], ['/notes/third']],
  );
  assert.equal((await site.request('/sitemap-2.xml')).status, 404);
  assert.ok((await site.text('/robots.txt')).includes(`Sitemap: ${site.url}/sitemap.xml`));
});

test('a list shows a note whole up to 2,500 characters of text and 6,000 of markup', async (t) => {
  const site = await startSite(t);
  const text = (length) => `${'word '.repeat(length).slice(0, length - 1)}.`;
  const linked = (length) => `[${text(200)}](https://other.example/${'a'.repeat(length)})`;
  for (const [content, isCut] of [
    [text(2500), false],
    [text(2501), true],
    [linked(5000), false],
    [linked(6000), true],
  ]) {
    await site.publish(content);
    const latest = load(await site.text('/'))('article').first();
    assert.equal(latest.text().includes('Keep reading'), isCut, `${content.length} characters`);
  }
});

test('the tags page shows the 1,000 most used', async (t) => {
  const site = await startSite(t);
  for (let note = 0; note < 20; note++) {
    const category = Array.from({ length: 50 }, (_, n) => `common${note}x${n}`);
    for (const content of ['Once', 'Twice']) await site.publish({ content, category });
  }
  await site.publish({ content: 'Once', category: 'a-rare-one' });
  const shown = load(await site.text('/tags'))('.chips a');
  assert.equal(shown.length, 1000);
  assert.doesNotMatch(shown.text(), /rare/);
  assert.match(await site.text('/tags/a-rare-one'), /Once/);
});
