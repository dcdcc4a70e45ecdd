import assert from 'node:assert/strict';
import { once } from 'node:events';
import { get } from 'node:http';
import test from 'node:test';
import { load } from 'cheerio';
import fc from 'fast-check';
import { deleteNote, updateNote } from '../../../dist/core/notes/writing/publishing.js';
import { updateSiteSettings } from '../../../dist/core/update-settings.js';
import { FEEDS, feedItems, parseXmlStrictly } from '../../support/feeds.js';
import { rawRequest } from '../../support/net.js';
import { importNote, startSite } from '../../support/site.js';
import { waitFor } from '../../support/wait.js';

const at = (elements, path) => elements.filter((element) => element.path === path);

test('each format carries a note, with absolute URLs and no invented title', async (t) => {
  const site = await startSite(t, { WEBSUB_HUB: 'http://127.0.0.1:9/hub?a=1&b=2' });
  for (const route of FEEDS) assert.deepEqual(feedItems(await site.text(route)), [], route);
  const source = { content: '![x](/media/a.png) [y](/about) [z](#end) #tea', photo: 'https://img.example/a.jpg' };
  const note = await site.publish(source, { slug: '朝' });
  const url = `${site.url}/notes/%E6%9C%9D`;

  for (const route of [...FEEDS, ...FEEDS.map((feed) => `/tags/tea${feed}`)]) {
    const response = await site.request(route);
    assert.equal(
      response.headers.get('link'),
      `<${site.url}${route}>; rel="self", <${site.env.WEBSUB_HUB}>; rel="hub"`,
    );
    const [item] = feedItems(await response.text());
    assert.deepEqual([item.id, item.url], [note.guid, url], route);
    const addresses = load(item.html)('a, img')
      .toArray()
      .map(({ attribs }) => attribs.href ?? attribs.src);
    assert.deepEqual(addresses, [
      `${site.url}/media/a.png`,
      `${site.url}/about`,
      `${url}#end`,
      `${site.url}/tags/tea`,
      source.photo,
    ]);
  }
  assert.deepEqual(at(parseXmlStrictly(await site.text('/feed.xml')), '/rss/channel/item/title'), []);
  assert.equal(at(parseXmlStrictly(await site.text('/feed.atom')), '/feed/entry/title')[0].text, '');
  const json = JSON.parse(await site.text('/feed.json'));
  assert.deepEqual(
    [json.version, json.hubs[0].url, json.authors[0].url],
    ['https://jsonfeed.org/version/1.1', site.env.WEBSUB_HUB, `${site.url}/`],
  );
  assert.deepEqual([json.items[0].title, json.items[0].image], [undefined, source.photo]);
  assert.equal((await site.request('/tags/none/feed.xml')).status, 404);
});

test('no content makes a feed ill-formed, and text comes back as it went in', async (t) => {
  const site = await startSite(t, { RSS_ITEM_LIMIT: '2' });
  const pieces = [
    ']]>',
    '<![CDATA[',
    '&',
    '&amp;',
    '&nbsp;',
    '&#1;',
    '<',
    '>',
    '"',
    "'",
    '</item>',
    '</channel>',
    '</feed>',
    '$&',
    ']}',
  ];
  const odd = ['\u0000', '\u0001', '\u000B', '\u0010', '\uFFFE', '\uFFFF', '\uD83D', '😀', ' ', '\n'];
  const unit = fc.oneof(
    fc.constantFrom(...pieces),
    fc.constantFrom(...odd),
    fc.string({ unit: 'binary', minLength: 1, maxLength: 1 }),
  );
  const text = fc.string({ unit, maxLength: 8 }).map((middle) => `a${middle}z`);
  const legal = (value) => value.replace(/(?![\t\n\r])[\p{Cc}\p{Cs}\uFFFE\uFFFF]/gu, '').replace(/\s+/g, ' ');

  const property = fc.asyncProperty(text, text, text, text, async (name, content, category, siteName) => {
    await updateSiteSettings(site.context.db, {
      name: siteName,
      author: siteName,
      description: content,
      avatar: `https://a.example/?${name}`,
    });
    await site.publish({
      name,
      content: [content, { html: content }],
      category,
      'like-of': `https://a.example/${content}`,
    });
    const [rss, atom] = [
      parseXmlStrictly(await site.text('/feed.xml')),
      parseXmlStrictly(await site.text('/feed.atom')),
    ];
    const json = JSON.parse(await site.text('/feed.json'));
    const read = [
      [
        at(rss, '/rss/channel/title')[0].text,
        at(rss, '/rss/channel/item/title')[0].text,
        at(rss, '/rss/channel/item/category')[0].text,
      ],
      [
        at(atom, '/feed/title')[0].text,
        at(atom, '/feed/entry/title')[0].text,
        at(atom, '/feed/entry/category')[0].attributes.term,
      ],
      [json.title, json.items[0].title, json.items[0].tags[0]],
    ];
    for (const values of read) assert.deepEqual(values, [siteName, name, category].map(legal));
    assert.deepEqual(at(atom, '/feed/entry/title')[0].attributes, {});
    assert.equal(at(rss, '/rss/channel/item/description')[0].text, json.items[0].content_html);
  });
  await fc.assert(property, { seed: 5, numRuns: 150 });
});

test('no imported id or date breaks a feed', async (t) => {
  const site = await startSite(t);
  const guids = ['my-note-1', '1', '<&"]]>', '%', 'http://', 'https://[', '//a', 'tag:a.example,2003:<1>&amp;'];
  const dates = { published: ['1000-01-01T00:00:00Z'] };
  for (const guid of guids) {
    await importNote(site.context, { properties: { content: ['Old'], ...dates } }, { key: guid, guid });
  }
  const [rss, atom, json] = await Promise.all(
    FEEDS.map(async (route) => feedItems(await site.text(route)).map(({ id }) => String(id))),
  );
  for (const ids of [rss, json]) assert.deepEqual(ids, guids.toReversed());
  assert.equal(new Set(atom.filter((id) => URL.canParse(id))).size, guids.length);
});

test('both validators give 304 until a create, edit or delete, however soon it follows', async (t) => {
  const site = await startSite(t);
  const [note] = await Promise.all(['a', 'b', 'c'].map((text) => site.publish(text)));
  const changes = [
    () => site.publish('d'),
    () => updateNote(site.context, note.id, { properties: ({ properties }) => ({ ...properties, content: ['e'] }) }),
    () => deleteNote(site.context, note.id),
  ];
  for (const change of changes) {
    // There is no Last-Modified while it would lie in the future.
    const headers = await waitFor(async () => {
      const answer = await rawRequest(`${site.url}/feed.xml`);
      return answer.headers['last-modified'] && answer.headers;
    });
    const conditions = [{ 'if-none-match': `"x", ${headers.etag}` }, { 'if-modified-since': headers['last-modified'] }];
    const statuses = () =>
      Promise.all(
        conditions.map(async (condition) => (await rawRequest(`${site.url}/feed.xml`, { headers: condition })).status),
      );
    assert.deepEqual(await statuses(), [304, 304]);
    await change();
    assert.deepEqual(await statuses(), [200, 200]);
  }
});

test('a long feed is streamed', async (t) => {
  const site = await startSite(t, { RSS_ITEM_LIMIT: '390' });
  const html = 'word '.repeat(10_000);
  // One instant for all, so that only the id orders them across batches.
  const notes = await Promise.all(
    Array.from({ length: 400 }, () => site.publish({ content: { html }, published: '2020-01-01' })),
  );
  const expected = notes
    .sort((a, b) => b.id - a.id)
    .slice(0, 390)
    .map(({ guid }) => guid);

  await t.test('whole, in order and up to the limit', async () => {
    for (const route of FEEDS) {
      const response = await site.request(route);
      assert.deepEqual(
        [response.headers.get('content-length'), response.headers.get('content-encoding')],
        [null, 'gzip'],
      );
      assert.deepEqual((await response.text()).match(/urn:uuid:[\w-]+/g), expected, route);
      assert.equal(
        (await rawRequest(site.url + route, { headers: { 'if-none-match': response.headers.get('etag') } })).status,
        304,
      );
    }
    assert.equal(JSON.parse(await site.text('/feed.json')).items.length, 390);
    assert.equal(at(parseXmlStrictly(await site.text('/feed.atom')), '/feed/entry').length, 390);
  });

  await t.test('a reader who stops reading holds up no read, write or checkpoint', async () => {
    let batches = 0;
    site.context.stopwatch.listener = (_kind, sql) => {
      if (sql.includes('ORDER BY id DESC')) batches++;
    };
    const [response] = await once(get(`${site.url}/feed.xml`, { agent: false }), 'response');
    for (let count = 0; count < 20; count++) await site.publish('meanwhile');
    assert.ok(batches < 7, `${batches} further batches were read for a reader who takes none`);
    assert.equal(site.context.db.connection.pragma('wal_checkpoint(TRUNCATE)')[0].busy, 0);
    response.destroy();
    assert.match(await site.text('/'), /meanwhile/);
    assert.deepEqual(
      site.logs.filter(({ level }) => level >= 40),
      [],
    );
  });
});
