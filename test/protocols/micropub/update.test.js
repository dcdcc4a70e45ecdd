import assert from 'node:assert/strict';
import { test } from 'node:test';
import { photo } from '../../support/images.js';
import { assertRefused, created, entryAt, startMicropub, statusOf } from '../../support/micropub.js';

const KITE = { value: 'https://img.example/kite.jpg', alt: 'Kite' };
const NOTE = {
  content: ['Rain'],
  category: ['a', 'b'],
  photo: [KITE],
  mood: [1],
  published: ['2020-03-04T05:06:07+01:00'],
};

test('an update changes what it names and nothing else', async (t) => {
  const { app } = await startMicropub(t);
  const rows = [
    [
      { replace: { content: ['Sun'], name: ['Title'] }, add: { category: ['c'] }, delete: { category: ['a'] } },
      { content: ['Sun'], name: ['Title'], category: ['b', 'c'] },
    ],
    [
      { replace: { category: ['x'] }, add: { category: ['y'] }, delete: ['mood', 'absent'] },
      { category: ['x', 'y'], mood: undefined },
    ],
    [{ add: { photo: ['https://img.example/a.jpg'] } }, { photo: [KITE, 'https://img.example/a.jpg'] }],
    [{ add: { category: ['a'], photo: [KITE] } }, {}],
    [
      { replace: { category: [], mood: [''] }, add: [], delete: null },
      { category: undefined, mood: undefined },
    ],
    [{ delete: { category: ['a', 'b'], absent: ['x'], mood: ['1'] } }, { category: undefined, mood: undefined }],
    [{ delete: { photo: [KITE.value] } }, { photo: undefined }],
    [{ delete: { photo: [{ alt: KITE.alt, value: KITE.value }] } }, { photo: undefined }],
    [{ replace: { photo: [KITE.value], 'mp-photo-alt': ['Red'] } }, { photo: [{ ...KITE, alt: 'Red' }] }],
    [{ replace: { access_token: ['x'], 'mp-destination': ['x'] }, 'mp-destination': 'x' }, {}],
    [{ delete: ['published'] }, { published: ['2020-03-04T04:06:07.000Z'] }],
  ];
  for (const [changes, differences] of rows) {
    await t.test(JSON.stringify(changes), async () => {
      const url = created(await app.create(NOTE));
      assert.equal((await app.update(url, changes)).status, 204);
      assert.deepEqual(await app.source(url), JSON.parse(JSON.stringify({ ...NOTE, ...differences })));
      assert.equal((await entryAt(url)).photo?.length, { ...NOTE, ...differences }.photo?.length);
    });
  }
});

test('an update with a fault anywhere changes nothing', async (t) => {
  const { site, app } = await startMicropub(t);
  const url = created(await app.create(NOTE));
  const replace = { content: ['Sun'] };
  const rows = [
    [{}, /"replace", "add" or "delete"/],
    [{ replace: { content: 'Sun' } }, /"content" in "replace"/],
    [{ replace: ['content'] }, /"replace"/],
    [{ replace, add: { category: 'c' } }, /"category" in "add"/],
    [{ replace, delete: 'category' }, /"delete"/],
    [{ replace, delete: [{ category: ['a'] }] }, /"delete"/],
    [{ replace, add: { visibility: ['friends'] } }, /"visibility"/],
    [{ replace: { ...replace, published: ['soon'] } }, /"published"/],
    [{ replace: { photo: ['green'] } }, /"photo" is "green"/],
    [{ delete: { photo: [KITE] }, add: { photo: [`{"value"=>"${KITE.value}",`] } }, /no address/],
    [{ replace, add: { video: [{ alt: 'A film' }] } }, /"video"/],
    [{ replace, 'mp-channel': ['pages', 'default'] }, /"mp-channel"/],
    [{ delete: ['content', 'category', 'photo', 'mood'] }, /empty/],
    [{ replace, url: `${site.url}/notes/unknown` }, /"url"/],
    [{ replace, url: url.replace(site.url, 'https://other.example') }, /"url"/],
    [{ replace, url: { value: url } }, /"url"/],
  ];
  for (const [changes, reason] of rows) assertRefused(await app.update(url, changes), 400, 'invalid_request', reason);
  assert.deepEqual(await app.source(url), NOTE);
});

test('a new slug answers 201, and the old address still leads to the note', async (t) => {
  const { site, app } = await startMicropub(t);
  const url = created(await app.create(NOTE));
  assert.equal(created(await app.update(url, { replace: { 'mp-slug': ['storm'] } })), `${site.url}/notes/storm`);
  assert.equal(await statusOf(url), 301);
  assert.equal(created(await app.update(url, { 'mp-slug': 'hail' })), `${site.url}/notes/hail`);
  assert.equal((await app.update(url, { replace: { 'mp-slug': 'hail' } })).status, 204);
  assert.deepEqual(await app.source(url), NOTE);
});

test('a deleted note is gone until it is undeleted, and both can be repeated', async (t) => {
  const { site, app } = await startMicropub(t);
  const url = created(await app.create(NOTE));
  const twice = async (action) => {
    assert.equal((await app.json({ action, url })).status, 204);
    assert.equal((await app.multipart(Object.entries({ action, url }))).status, 204);
  };
  await twice('delete');
  assert.equal(await statusOf(url), 410);
  assert.doesNotMatch(await site.text('/feed.json'), /Rain/);
  assert.deepEqual((await app.query('q=source')).json.items, []);
  assertRefused(await app.update(url, { add: { category: ['c'] } }), 400, 'invalid_request', /deleted/);
  assertRefused(await app.query(`q=source&url=${url}`), 400, 'invalid_request', /deleted/);
  await twice('undelete');
  assert.deepEqual(await app.source(url), NOTE);
  assert.match(await site.text('/feed.json'), /Rain/);
});

test('an upload follows a change of BASE_URL, and answers to both addresses', async (t) => {
  const { site, app } = await startMicropub(t);
  const current = created(await app.upload(await photo()));
  const former = current.replace(site.url, 'https://old.example/blog');
  const foreign = 'https://other.example/media/a.jpg';
  const source = (url) => ({ content: [`![A](${url}).`], photo: [{ value: url, alt: 'A' }, foreign] });
  for (const named of [current, former]) {
    const url = created(await app.create({ ...NOTE, ...source(former) }));
    assert.equal((await app.update(url, { add: { photo: [{ value: named, alt: 'A' }] } })).status, 204);
    assert.deepEqual(await app.source(url), { ...NOTE, ...source(current) });
    assert.equal((await app.update(url, { delete: { photo: [named] } })).status, 204);
    assert.deepEqual((await app.source(url)).photo, [foreign]);
  }
});
