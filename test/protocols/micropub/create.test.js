import assert from 'node:assert/strict';
import { test } from 'node:test';
import { parseAtomFeed, parseJsonFeed, parseRssFeed } from 'feedsmith';
import { mf2 } from 'microformats-parser';
import { SaxesParser } from 'saxes';
import { audio, photo, video } from '../../support/images.js';
import { assertRefused, created, entryAt, startMicropub, statusOf } from '../../support/micropub.js';
import { freePort } from '../../support/net.js';

const THEIRS = 'https://other.example/1';
const textOf = (content) => content?.value ?? content;

/** The HTML of a note in RSS, Atom and JSON Feed. */
async function inFeeds(site, url) {
  const [rss, atom, json] = await Promise.all(['xml', 'atom', 'json'].map((type) => site.text(`/feed.${type}`)));
  for (const xml of [rss, atom]) new SaxesParser().write(xml).close();
  const item = parseRssFeed(rss).items.find(({ link }) => link === url);
  return [
    item.content?.encoded ?? item.description,
    textOf(parseAtomFeed(atom).entries.find(({ links }) => links.some(({ href }) => href === url)).content),
    parseJsonFeed(json).items.find((entry) => entry.url === url).content_html,
  ];
}

test('every kind of post shows on its page and in the feeds', async (t) => {
  const { site, app } = await startMicropub(t);
  const pier = { type: ['h-card'], properties: { name: ['Pier'], latitude: [1.5], longitude: [2.5] } };
  const [picture, film, song] = await Promise.all(
    [await photo(), video(), audio()].map(async (bytes) => created(await app.upload(bytes))),
  );
  const rows = [
    ['note', { content: ['Some *tea*'] }, (entry) => entry.content[0].value, 'Some tea', '<em>tea</em>'],
    ['article', { name: ['On tea'], content: ['Long'] }, (entry) => entry.name[0], 'On tea', 'Long'],
    [
      'photo',
      { photo: [{ value: picture, alt: 'Flag' }] },
      (entry) => entry.photo[0].alt,
      'Flag',
      `<img class="u-photo" src="${picture}"`,
    ],
    ['video', { video: [film] }, (entry) => entry.video[0], film, `src="${film}"`],
    ['audio', { audio: [song] }, (entry) => entry.audio[0], song, `src="${song}"`],
    ['reply', { 'in-reply-to': [THEIRS], content: ['Yes'] }, (entry) => entry['in-reply-to'][0], THEIRS, THEIRS],
    ['like', { 'like-of': [THEIRS] }, (entry) => entry['like-of'][0], THEIRS, THEIRS],
    ['repost', { 'repost-of': [THEIRS] }, (entry) => entry['repost-of'][0], THEIRS, THEIRS],
    ['bookmark', { 'bookmark-of': [THEIRS], name: ['Read'] }, (entry) => entry['bookmark-of'][0], THEIRS, THEIRS],
    ['rsvp', { 'in-reply-to': [THEIRS], rsvp: ['yes'] }, (entry) => entry.rsvp[0], 'yes', THEIRS],
    ['checkin', { checkin: [pier] }, (entry) => entry.checkin[0].properties.name[0], 'Pier', 'Pier'],
  ];
  for (const [type, properties, read, expected, inFeed] of rows) {
    await t.test(type, async () => {
      const url = created(await app.create(properties));
      assert.equal(read(await entryAt(url)), expected);
      for (const html of await inFeeds(site, url)) assert.ok(html.includes(inFeed), html);
      const { items } = (await app.query(`q=source&post-type=${type}`)).json;
      assert.deepEqual(
        items.map((item) => item.properties.url),
        [[url]],
      );
      const { published: _, ...source } = await app.source(url);
      assert.deepEqual(source, properties);
    });
  }
});

test('content', async (t) => {
  const { site, app } = await startMicropub(t);
  const everywhere = async (answer) => {
    const url = created(await answer);
    return [(await entryAt(url)).content[0].html, ...(await inFeeds(site, url))];
  };
  await t.test('a stray tag is text', async () => {
    for (const html of await everywhere(app.form('content=try the <h2> tag')))
      assert.match(html, /try the &lt;h2&gt; tag/);
  });
  await t.test('control characters are dropped', async () => {
    for (const html of await everywhere(app.form('content=a%10b&name=c%08d&category=e%0Bf')))
      assert.match(html, />ab</);
  });
  await t.test('relative URLs become absolute', async () => {
    for (const html of await everywhere(app.form({ content: '![x](/media/a.png) [y](/about)' }))) {
      assert.ok(html.includes(`src="${site.url}/media/a.png"`) && html.includes(`href="${site.url}/about"`), html);
    }
  });
  await t.test('a small inline image is kept', async () => {
    const src = `data:image/png;base64,${(await photo({ format: 'png' })).toString('base64')}`;
    for (const html of await everywhere(app.create({ content: [{ html: `<img src="${src}">` }] })))
      assert.ok(html.includes(src));
  });
  await t.test("the indented HTML of Quill's editor is not code", async () => {
    const content = '\n      <p>First</p>\n\n      <p>Then <b>bold</b></p>\n    ';
    for (const answer of [
      app.form({ 'name[]': 'Title', 'content[]': content }),
      app.create({ content: [{ html: content }] }),
    ]) {
      for (const html of await everywhere(answer)) assert.match(html, /<p>First<\/p>\s*<p>Then <b>bold<\/b><\/p>/);
    }
  });
  await t.test('script stays text in every property', async () => {
    const script = '"><script>alert(1)</script>';
    const names = 'content name summary category location like-of photo mp-photo-alt syndication mp-slug'.split(' ');
    const url = created(await app.form(names.map((name) => [name, name === 'photo' ? `/${script}` : script])));
    for (const html of [await (await fetch(url)).text(), ...(await inFeeds(site, url))])
      assert.doesNotMatch(html, /<script/);
  });
  await t.test('IndiePass checks in with a geo: URI', async () => {
    const checkin = 'geo:51.5,-0.1;name=Café Nero;url=https://nero.example/';
    const fields = {
      h: 'entry',
      content: '',
      checkin,
      'post-status': 'published',
      visibility: 'public',
      sensitive: 'false',
    };
    const entry = await entryAt(
      created(await app.multipart(Object.entries({ ...fields, 'location-visibility': 'public' }))),
    );
    assert.deepEqual(entry.checkin[0].properties.name, ['Café Nero']);
  });
});

test('slugs', async (t) => {
  const { site, app } = await startMicropub(t);
  const slugOf = async (body) => created(await app.form(body)).replace(`${site.url}/notes/`, '');
  assert.equal(await slugOf('h=entry&name=&content=Morning+walk'), 'morning-walk');
  assert.equal(await slugOf('content=hi&name=On+tea'), 'on-tea');
  assert.equal(await slugOf('content=hi&mp-slug=My Day/2?'), 'my-day-2');
  assert.equal(await slugOf('content=hi&mp-slug='), 'hi');
  assert.equal(await slugOf('content=hi&slug=old-quill'), 'old-quill');
  assert.equal(await slugOf('content=hi&mp-slug=朝の散歩'), encodeURIComponent('朝の散歩'));
  for (const slug of ['朝の散歩', encodeURIComponent('朝の散歩')]) {
    assert.equal((await app.update(`${site.url}/notes/${slug}`, { add: { category: [slug] } })).status, 204);
  }

  const opening = 'one two three four five six seven eight nine ten eleven twelve';
  const urls = await Promise.all(
    [0, 1, 2].map(async (index) => created(await app.form({ content: `${opening} ${index}` }))),
  );
  for (const [index, url] of urls.entries()) assert.equal((await entryAt(url)).content[0].value, `${opening} ${index}`);
});

test('status, visibility and date decide who sees a note', async (t) => {
  const { site, app } = await startMicropub(t);
  const rows = [
    ['visibility=public&post-status=published', 200, true],
    ['published=2001-01-01', 200, true],
    ['visibility=unlisted', 200, false],
    ['visibility=private', 404, false],
    ['post-status=draft', 404, false],
    ['published=2999-01-01', 404, false],
  ];
  for (const [index, [fields, status, isListed]] of rows.entries()) {
    const url = created(await app.form(`content=Marker${index}&${fields}`));
    assert.equal(await statusOf(url), status, fields);
    for (const route of ['/', '/feed.xml', '/feed.atom', '/feed.json']) {
      assert.equal((await site.text(route)).includes(`Marker${index}`), isListed, `${fields} in ${route}`);
    }
    assert.deepEqual((await app.source(url)).content, [`Marker${index}`]);
  }
});

test('under a path, every address comes from BASE_URL, and Location keeps its capital', async (t) => {
  const PORT = String(await freePort());
  const { site, app } = await startMicropub(t, { PORT, BASE_URL: `http://127.0.0.1:${PORT}/blog/` });
  const forged = { headers: { Host: 'evil.example', 'X-Forwarded-Host': 'evil.example' } };
  const [note, file] = [await app.form('content=Here', forged), await app.upload(await photo(), forged)];
  assert.equal(created(note), `${site.url}/notes/here`);
  assert.ok(created(file).startsWith(`${site.url}/media/`));
  for (const { rawHeaders, location } of [note, file]) {
    assert.ok(rawHeaders.includes('Location'));
    assert.equal(await statusOf(location), 200);
  }
  assert.deepEqual(mf2(await site.text('/'), { baseUrl: site.url }).rels.micropub, [`${site.url}/micropub`]);
  assert.equal((await app.form({ action: 'delete', url: note.location })).status, 204);
});

test('a media value that is no address is refused', async (t) => {
  const { app } = await startMicropub(t);
  for (const pair of ['photo=green', 'photo=a.jpg', 'video=films/a.mp4', 'audio=file:///a.mp3', 'photo[0][alt]=Kite']) {
    assertRefused(await app.form(`content=Hi&${pair}`), 400, 'invalid_request', /no address/);
  }
});
