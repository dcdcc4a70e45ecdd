import assert from 'node:assert/strict';
import { test } from 'node:test';
import { animation, photo } from '../../support/images.js';
import { assertRefused, created, entryAt, startMicropub, statusOf } from '../../support/micropub.js';

const [SUNSET, CITY] = ['https://img.example/sunset.jpg', 'https://img.example/city.jpg'];
const urlsOf = (photos) => photos.map((value) => value.value ?? value);

test('the server cases of micropub.rocks', async (t) => {
  const { site, appWith, anonymous } = await startMicropub(t);
  const app = appWith('create update delete undelete');
  const shown = async (answer) => entryAt(created(await answer));
  const jpeg = await photo();

  async function changed(properties, changes) {
    const url = created(await app.create({ content: ['Before'], ...properties }));
    assert.equal((await app.update(url, changes)).status, 204);
    return entryAt(url);
  }
  const byForm = (action, url) => app.form(`action=${action}&url=${url}`);
  const byJson = (action, url) => app.json({ action, url });
  async function deleted(send) {
    const url = created(await app.form('h=entry&content=To+be+deleted'));
    assert.equal((await send('delete', url)).status, 204);
    assert.equal(await statusOf(url), 410);
    return url;
  }
  async function undeleted(send) {
    const url = await deleted(send);
    assert.equal((await send('undelete', url)).status, 204);
    assert.equal((await entryAt(url)).content[0].value, 'To be deleted');
  }
  async function sourced(more) {
    const url = created(await app.create({ content: ['Test of the source query'], category: ['micropub', 'test'] }));
    const { status, json } = await app.query(`q=source&url=${encodeURIComponent(url)}${more}`);
    assert.equal(status, 200);
    assert.deepEqual(json.properties.content, ['Test of the source query']);
    assert.deepEqual(json.properties.category, ['micropub', 'test']);
    return json;
  }
  async function uploaded(bytes, type) {
    assert.equal((await app.query('q=config')).json['media-endpoint'], `${site.url}/micropub/media`);
    const response = await fetch(created(await app.upload(bytes)));
    assert.deepEqual([response.status, response.headers.get('content-type')], [200, type]);
  }

  const cases = {
    '100 form': async () => assert.equal((await shown(app.form('h=entry&content=A+note'))).content[0].value, 'A note'),
    '101 form, two categories': async () => {
      const entry = await shown(app.form('h=entry&content=x&category[]=test1&category[]=test2'));
      assert.deepEqual(entry.category, ['test1', 'test2']);
    },
    '104 form, photo by URL': async () =>
      assert.deepEqual(urlsOf((await shown(app.form({ h: 'entry', content: 'x', photo: SUNSET }))).photo), [SUNSET]),
    '107 form, one category': async () =>
      assert.deepEqual((await shown(app.form('h=entry&content=x&category=test1'))).category, ['test1']),
    '200 JSON': async () => assert.equal((await shown(app.create({ content: ['A note'] }))).content[0].value, 'A note'),
    '201 JSON, two categories': async () =>
      assert.deepEqual((await shown(app.create({ content: ['x'], category: ['a', 'b'] }))).category, ['a', 'b']),
    '202 JSON, HTML': async () => {
      const html = '<p>This has <b>bold</b> and <i>italic</i> text.</p>';
      assert.equal((await shown(app.create({ content: [{ html }] }))).content[0].html, html);
    },
    '203 JSON, photo by URL': async () =>
      assert.deepEqual(urlsOf((await shown(app.create({ content: ['x'], photo: [SUNSET] }))).photo), [SUNSET]),
    '204 JSON, nested object': async () => {
      const place = { name: ['Los Gorditos'], latitude: [45.524330801154], longitude: [-122.68068808051] };
      const sent = {
        published: ['2017-05-31T12:03:36-07:00'],
        content: ['Lunch'],
        checkin: [{ type: ['h-card'], properties: place }],
      };
      assert.deepEqual(await app.source(created(await app.create(sent))), sent);
    },
    '205 JSON, alt text': async () => {
      const photos = [{ value: SUNSET, alt: 'A sunset' }];
      assert.deepEqual((await shown(app.create({ content: ['x'], photo: photos }))).photo, photos);
    },
    '206 JSON, two photos': async () =>
      assert.deepEqual(urlsOf((await shown(app.create({ content: ['x'], photo: [SUNSET, CITY] }))).photo), [
        SUNSET,
        CITY,
      ]),
    '300 multipart, photo': async () => {
      const entry = await shown(app.multipart(Object.entries({ h: 'entry', content: 'x', photo: jpeg })));
      assert.deepEqual(await Promise.all(urlsOf(entry.photo).map(statusOf)), [200]);
    },
    '301 multipart, two photos': async () => {
      const entry = await shown(
        app.multipart([
          ['h', 'entry'],
          ['content', 'x'],
          ['photo[]', jpeg],
          ['photo[]', jpeg],
        ]),
      );
      assert.deepEqual(await Promise.all([...new Set(urlsOf(entry.photo))].map(statusOf)), [200, 200]);
    },
    '400 replace': async () =>
      assert.equal((await changed({}, { replace: { content: ['After'] } })).content[0].value, 'After'),
    '401 add to a list': async () =>
      assert.deepEqual((await changed({ category: ['a'] }, { add: { category: ['b'] } })).category, ['a', 'b']),
    '402 add a property': async () =>
      assert.deepEqual((await changed({}, { add: { category: ['a'] } })).category, ['a']),
    '403 delete a value': async () =>
      assert.deepEqual((await changed({ category: ['a', 'b'] }, { delete: { category: ['b'] } })).category, ['a']),
    '404 delete a property': async () =>
      assert.equal((await changed({ category: ['a', 'b'] }, { delete: ['category'] })).category, undefined),
    '405 invalid update': async () => {
      const url = created(await app.create({ content: ['x'] }));
      assertRefused(await app.update(url, { replace: 'Not an object' }), 400, 'invalid_request');
    },
    '500 delete by form': () => deleted(byForm),
    '501 delete by JSON': () => deleted(byJson),
    '502 undelete by form': () => undeleted(byForm),
    '503 undelete by JSON': () => undeleted(byJson),
    '600 config': async () => {
      const { status, headers, text } = await app.query('q=config');
      assert.deepEqual([status, headers['content-type'], text[0]], [200, 'application/json; charset=utf-8', '{']);
    },
    '601 syndication targets': async () =>
      assert.deepEqual((await app.query('q=syndicate-to')).json, { 'syndicate-to': [] }),
    '602 source': async () => assert.deepEqual((await sourced('')).type, ['h-entry']),
    '603 source, chosen properties': async () => {
      const { properties } = await sourced('&properties%5B%5D=content&properties%5B%5D=category');
      assert.deepEqual(Object.keys(properties), ['content', 'category']);
    },
    '700 upload a JPEG': () => uploaded(jpeg, 'image/jpeg'),
    '701 upload a PNG': async () => uploaded(await photo({ format: 'png' }), 'image/png'),
    '702 upload a GIF': async () => uploaded(await animation('gif'), 'image/gif'),
    '800 token in the header': async () => created(await app.form('h=entry&content=x')),
    '801 token in the body': async () =>
      created(await anonymous.form({ h: 'entry', content: 'x', access_token: app.token })),
    '802 the token is not stored': async () => {
      const properties = await app.source(
        created(await app.form({ h: 'entry', content: 'x', access_token: app.token })),
      );
      assert.deepEqual(properties, { content: ['x'], published: properties.published });
    },
    '803 no token': async () => assertRefused(await anonymous.form('h=entry&content=x'), 401, 'unauthorized'),
    '804 too small a scope': async () =>
      assertRefused(await appWith('update').form('h=entry&content=x'), 401, 'insufficient_scope'),
    '805 is not met: it wants a 400 for the request that 802 and Quill need accepted': async () =>
      created(await app.form({ h: 'entry', content: 'x', access_token: app.token })),
  };
  assert.equal(Object.keys(cases).length, 36);
  for (const [name, run] of Object.entries(cases)) await t.test(name, run);
});
