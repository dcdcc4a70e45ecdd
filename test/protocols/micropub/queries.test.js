import assert from 'node:assert/strict';
import { test } from 'node:test';
import { DEFAULT_PAGE_SIZE, MAX_PAGE_SIZE } from '../../../dist/protocols/micropub/limits.js';
import { assertRefused, created, startMicropub } from '../../support/micropub.js';

const contents = ({ json }) => json.items.map(({ properties }) => properties.content[0]);

test('config names only queries that are answered, and every kind of post', async (t) => {
  const { app } = await startMicropub(t);
  // Micropublish labels its queries as JSON.
  const { json, headers } = await app.send(undefined, {
    method: 'GET',
    route: '/micropub?q=config&mp-destination=x',
    type: 'application/json',
  });
  assert.equal(headers['cache-control'], 'private, no-store');
  assert.deepEqual(json.visibility, ['public', 'unlisted', 'private']);
  assert.deepEqual(json['post-types'][0], { type: 'note', name: 'Note' });
  const types = json['post-types'].map(({ type }) => type);
  for (const type of 'watch read listen game eat food drink'.split(' ')) assert.ok(types.includes(type), type);
  for (const type of types) assert.equal((await app.query(`q=source&post-type=${type}`)).status, 200, type);
  assert.deepEqual((await app.query('')).json, json);
  for (const name of json.q) assert.equal((await app.query(`q=${name}&post-type=note`)).status, 200, name);
});

test('a query that cannot be read is refused by name', async (t) => {
  const { app } = await startMicropub(t);
  for (const search of ['q=contact', 'q=constructor', 'q[a]=b'])
    assertRefused(await app.query(search), 400, 'invalid_request', /"q"/);
  for (const pair of [
    'limit=0',
    'limit=ten',
    'offset=-1',
    'after=x',
    'before=1',
    'post-type=poem',
    'post-status=x',
    'url=x',
    'filter=%FF',
  ]) {
    assertRefused(await app.query(`q=source&${pair}`), 400, 'invalid_request', new RegExp(`"${pair.split('=')[0]}"`));
  }
  assertRefused(await app.query('q=source&after=1_1&offset=1'), 400, 'invalid_request', /only one/);
});

test('chosen properties, in every spelling', async (t) => {
  const { app } = await startMicropub(t);
  const url = created(await app.create({ name: ['Title'], content: [{ html: '<p>x</p>' }], category: ['a'] }));
  const chosen = async (search) => (await app.query(`q=source&url=${url}&${search}`)).json;
  const expected = { properties: { name: ['Title'], content: [{ html: '<p>x</p>' }] } };
  for (const search of [
    'properties[0]=content&properties[1]=name',
    'properties=content&properties=name&properties=absent',
    'properties=content,name',
  ]) {
    assert.deepEqual(await chosen(search), expected);
  }
  assert.deepEqual(await chosen('properties=url'), { properties: { url: [url] } });
});

test('the list pages through notes that share an instant, in both directions', async (t) => {
  const { site, app } = await startMicropub(t);
  const all = Array.from({ length: MAX_PAGE_SIZE + 5 }, (_, index) => `n${index}`);
  for (const content of all) await site.publish({ content, published: '2024-05-06T07:08:00+0200' });
  all.reverse();

  const pages = [await app.query('q=source&limit=35')];
  while (pages.at(-1).json.paging.after)
    pages.push(await app.query(`q=source&limit=35&after=${pages.at(-1).json.paging.after}`));
  assert.deepEqual([pages.length, pages.flatMap(contents)], [3, all]);
  assert.deepEqual(pages[0].json.items[0].properties.uid, [String(all.length)]);
  for (const index of [2, 1]) {
    assert.deepEqual(
      (await app.query(`q=source&limit=35&before=${pages[index].json.paging.before}`)).json,
      pages[index - 1].json,
    );
  }
  assert.deepEqual(contents(await app.query('q=source&limit=2&offset=3')), all.slice(3, 5));
  assert.equal(contents(await app.query('q=source')).length, DEFAULT_PAGE_SIZE);
  assert.equal(contents(await app.query('q=source&limit=5000')).length, MAX_PAGE_SIZE);
});

test('filters and categories', async (t) => {
  const { app } = await startMicropub(t);
  created(await app.form('content=Green tea&category=Tea&category=green'));
  created(await app.form('content=Black tea&category=tea&post-status=draft'));
  created(await app.form('content=Coffee&name=Beans&category=steam&visibility=private'));
  const rows = {
    '': ['Coffee', 'Black tea', 'Green tea'],
    'post-status=draft': ['Black tea'],
    'post-status=published': ['Coffee', 'Green tea'],
    'visibility=private': ['Coffee'],
    'visibility=private&post-status=draft': [],
    'post-type=article': ['Coffee'],
    'category=TEA': ['Black tea', 'Green tea'],
    'filter=green': ['Green tea'],
    'search=tea&post-status=draft': ['Black tea'],
    'filter=%22%20OR%20*': [],
  };
  for (const [search, expected] of Object.entries(rows))
    assert.deepEqual(contents(await app.query(`q=source&${search}`)), expected, search);
  const { items } = (await app.query('q=source&properties=post-status&limit=2')).json;
  assert.deepEqual(
    items.map(({ properties }) => [Object.keys(properties).sort(), properties['post-status']]),
    [
      [['post-status', 'url'], ['published']],
      [['post-status', 'url'], ['draft']],
    ],
  );

  const categories = async (search) => (await app.query(`q=category&${search}`)).json.categories;
  assert.deepEqual(await categories(''), ['Tea', 'green', 'steam']);
  assert.deepEqual(await categories('filter=TEA'), ['Tea', 'steam']);
  assert.deepEqual(await categories('limit=1&offset=1'), ['green']);
});
