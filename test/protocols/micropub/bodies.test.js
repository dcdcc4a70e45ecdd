import assert from 'node:assert/strict';
import { test } from 'node:test';
import { gzipSync } from 'node:zlib';
import { MAX_TEXT_BYTES } from '../../../dist/core/notes/writing/validate.js';
import { storeSiteSettings } from '../../../dist/core/settings/store.js';
import { MAX_BODY_BYTES, MAX_FIELDS, MAX_NESTING } from '../../../dist/protocols/micropub/limits.js';
import {
  assertRefused,
  BOUNDARY,
  countNotes,
  created,
  FORM,
  MULTIPART,
  multipartBody,
  startMicropub,
} from '../../support/micropub.js';

const [A, B, C] = ['a', 'b', 'c'].map((name) => `https://img.example/${name}.jpg`);
const JSON_TYPE = 'application/json';
const latin1 = (text) => Buffer.from(text, 'latin1');
const json = (properties) => JSON.stringify({ type: ['h-entry'], properties });

async function stored(app, answer) {
  const { published: _, ...properties } = await app.source(created(await answer));
  return properties;
}

test('fields mean the same in a form and in multipart, however lists are spelled', async (t) => {
  const { app } = await startMicropub(t);
  const kite = { value: B, alt: 'Kite' };
  const rows = [
    [
      'h=entry&content=hi&category[]=a&category[]=b&mp-syndicate-to[]=&mp-destination=x',
      { content: ['hi'], category: ['a', 'b'] },
    ],
    ['category=tea', { category: ['tea'] }],
    ['category=a&category=b&category%5B%5D=c', { category: ['a', 'b', 'c'] }],
    ['category[10]=c&category[2]=b&category[0]=a&category[999999999]=d', { category: ['a', 'b', 'c', 'd'] }],
    ['h=h-entry&action=create&content[]=hi&name[]=Title', { content: ['hi'], name: ['Title'] }],
    ['h=&name=&content=hi&category[]=&photo=&published=&post-status=&&=', { content: ['hi'] }],
    ['content[html]=<b>x</b>', { content: [{ html: '<b>x</b>' }] }],
    ['content[0][html]=<b>x</b>', { content: [{ html: '<b>x</b>' }] }],
    ['content[value]=plain', { content: ['plain'] }],
    [`photo[0][value]=${B}&photo[0][alt]=Kite&photo[1]=${A}`, { photo: [kite, A] }],
    [`photo[][value]=${B}&photo[][alt]=Kite&photo[][value]=${A}`, { photo: [kite, { value: A }] }],
    [
      'location[type][]=h-adr&location[properties][locality][]=Bath',
      { location: [{ type: ['h-adr'], properties: { locality: ['Bath'] } }] },
    ],
    ['type[0]=h-entry&properties[content][0]=hi', { content: ['hi'] }],
    [`photo=${B}&mp-photo-alt=Kite`, { photo: [kite] }],
    [`photo[]=${A}&photo[]=${B}&mp-photo-alt[]=&mp-photo-alt[]=Kite`, { photo: [A, kite] }],
    [`photo[]=&photo[]=${B}&mp-photo-alt[]=Lost&mp-photo-alt[]=Kite&mp-photo-alt[]=Spare`, { photo: [kite] }],
    [`photo[0]=${A}&photo[1]=${B}&mp-photo-alt[1]=Kite`, { photo: [A, kite] }],
    [`photo[]=${B}&photo[]=${A}&mp-photo-alt[]=Kite`, { photo: [kite, A] }],
    // The Micro.blog app leaves blank alt texts out, and sends each of the others after its photo.
    [`photo[]=${A}&photo[]=${B}&mp-photo-alt[]=Kite&photo[]=${C}`, { photo: [A, kite, C] }],
    [`photo[]=${A}&photo[]=${B}&mp-photo-alt[]=Kite&mp-destination=x`, { photo: [A, kite] }],
    ['content=100% sure, 5%2B5%&mood=😀&odd[=1', { content: ['100% sure, 5+5%'], mood: ['😀'], 'odd[': ['1'] }],
    ['content=one%0D%0Atwo%0D%0A', { content: ['one\r\ntwo\r\n'] }],
    ['__proto__[x]=1&constructor=2', { ['__proto__']: [{ x: '1' }], constructor: ['2'] }],
  ];
  for (const [body, expected] of rows) {
    await t.test(body, async () => {
      const pairs = body
        .split('&')
        .map((pair) => [...new URLSearchParams(encodeURI(pair).replace(/%25(?=[\dA-F]{2})/g, '%'))]);
      assert.deepEqual(await stored(app, app.form(body)), expected);
      assert.deepEqual(await stored(app, app.multipart(pairs.flat())), expected);
    });
  }
});

test('JSON is read as clients write it', async (t) => {
  const { app } = await startMicropub(t);
  const card = { type: ['h-card'], properties: { name: ['Ann'], url: ['https://ann.example/'] } };
  const rows = [
    [
      { content: 'hello', category: 'tea', name: null },
      { content: ['hello'], category: ['tea'] },
    ],
    [{ content: { html: '<b>x</b>' } }, { content: [{ html: '<b>x</b>' }] }],
    [{ content: [{ value: 'x', html: '<b>x</b>' }] }, { content: [{ value: 'x', html: '<b>x</b>' }] }],
    [
      { content: ['x'], 'category[]': ['a'], category: ['b', '', null, card] },
      { content: ['x'], category: ['a', 'b', card] },
    ],
    [
      { photo: [A], 'mp-photo-alt': ['Kite'], 'mp-slug': 'kite', 'mp-channel': ['default'] },
      { photo: [{ value: A, alt: 'Kite' }] },
    ],
    [{ 'x-steps': [10_432, true, { unit: ['m'] }], tags: [] }, { 'x-steps': [10_432, true, { unit: ['m'] }] }],
  ];
  for (const [sent, expected] of rows) assert.deepEqual(await stored(app, app.create(sent)), expected);

  const scalars = { type: 'h-entry', properties: { content: 'hello', published: '2020-03-04T05:06:07Z' } };
  assert.deepEqual(await app.source(created(await app.json(scalars))), {
    content: ['hello'],
    published: ['2020-03-04T05:06:07Z'],
  });
});

test('labels and charsets', async (t) => {
  const { app } = await startMicropub(t);
  const part = (type, bytes) =>
    multipartBody([['content', bytes, `Content-Disposition: form-data; name=content\r\nContent-Type: ${type}`]]);
  const note = json({ content: ['Café €'] });
  const rows = [
    ['text/plain;charset=UTF-8', 'h=entry&content=Caf%C3%A9+%E2%82%AC'],
    [undefined, 'content=Café €\n'],
    [`${FORM.toUpperCase()}; Charset="utf-8"`, '\uFEFFcontent=Caf%c3%a9%20€'],
    [`${FORM}; charset=windows-1252`, 'content=Caf%E9+%80'],
    [`${FORM}; charset=ISO-8859-15`, latin1('content=Caf\xe9+\xa4')],
    [JSON_TYPE, 'content=Café €'],
    ['text/plain', 'content%5B%5D=Café €'],
    [`${FORM}, ${FORM}`, 'content=Café €'],
    ['json', note],
    [FORM, note],
    ['text/plain', `\n ${note}`],
    [undefined, note],
    ['application/mf2+json', `\uFEFF${note}`],
    [`${JSON_TYPE}; charset=utf8`, note],
    [JSON_TYPE, Buffer.from(`\uFEFF${note}`, 'utf16le')],
    [`${JSON_TYPE}; charset=iso-8859-1`, latin1(json({ content: ['Caf\xe9 \x80'] }))],
    [MULTIPART, part('text/plain; charset=windows-1252', latin1('Caf\xe9 \x80'))],
    [MULTIPART.replace('; ', '; charset=utf-8; '), part('text/plain', 'Café €')],
  ];
  for (const [index, [type, body]] of rows.entries()) {
    await t.test(`${index}: ${type}`, async () =>
      assert.deepEqual(await stored(app, app.send(body, { type })), { content: ['Café €'] }),
    );
  }
});

test('a multipart boundary can have 200 characters', async (t) => {
  const { site, app } = await startMicropub(t);
  const send = (boundary) =>
    app.send(String(multipartBody([['content', 'hi']])).replaceAll(BOUNDARY, boundary), {
      type: MULTIPART.replace(BOUNDARY, boundary),
    });
  assert.deepEqual(await stored(app, send('b'.repeat(200))), { content: ['hi'] });
  assertRefused(await send('b'.repeat(201)), 400, 'invalid_request', /no usable boundary/);
  assert.equal(countNotes(site), 1);
});

test('dates', async (t) => {
  const { site, app } = await startMicropub(t);
  const { db } = site.context;
  await db.write(() => storeSiteSettings(db, { timeZone: 'Europe/Berlin' }));
  const dated = async (answer) => Date.parse((await app.source(created(await answer))).published[0]);
  const instant = Date.parse('2021-06-01T07:30:00Z');
  for (const date of [
    '2021-06-01T09:30:00%2B0200',
    '2021-06-01T09:30:00+02:00',
    '2021-06-01 09:30:00',
    '2021-06-01T07:30Z',
  ]) {
    assert.equal(await dated(app.form(`content=x&published=${date}`)), instant, date);
  }
  const like = { 'like-of': 'https://other.example/1', content: '', published: '2021-06-01T09:30:00+0200' };
  assert.equal(await dated(app.multipart(Object.entries(like))), instant);
  const before = Date.now();
  assert.ok((await dated(app.form('content=x&published='))) >= before);
});

test('what cannot be read is refused by name, and nothing is written', async (t) => {
  const { site, app } = await startMicropub(t);
  const deep = (levels, open, close) => `{"properties":{"deep":${open.repeat(levels)}1${close.repeat(levels)}}}`;
  const rows = [
    [FORM, 'content=hi&published=1600000000', 400, /"published"/],
    [FORM, 'content=hi&published=01/02/2024', 400, /"published"/],
    [FORM, 'content=hi&visibility=friends', 400, /"visibility"/],
    [FORM, 'content=hi&post-status=pending', 400, /"post-status"/],
    [FORM, 'content=Caf%E9', 400, /"content" is not valid text/],
    [FORM, 'content[what]=x', 400, /"content"/],
    [FORM, 'h=entry', 400, /no content/],
    [FORM, '', 400, /no content/],
    [FORM, 'h=<b>&content=x', 400, /"type"/],
    [FORM, 'action=destroy&content=x', 400, /"action"/],
    [FORM, 'action=delete&action=undelete', 400, /"action"/],
    [FORM, 'action=delete', 400, /"url" is missing/],
    [FORM, 'action=update&url=x&replace[content]=y', 400, /JSON/],
    [FORM, `deep${'[a]'.repeat(MAX_NESTING + 1)}=1`, 400, /"deep" is nested/],
    [FORM, `content=x${'&category=a'.repeat(MAX_FIELDS)}`, 413, /1000 fields/],
    [`${FORM}; charset=klingon`, 'content=%E9', 415, /klingon/],
    [JSON_TYPE, '{"properties":', 400, /not valid JSON/],
    [JSON_TYPE, '[]', 400, /JSON object/],
    [JSON_TYPE, latin1(json({ content: ['Caf\xe9'] })), 400, /UTF-8/],
    [JSON_TYPE, '{"type":["h-entry"],"content":"x"}', 400, /"properties"/],
    [JSON_TYPE, '{"type":[{}],"properties":{"content":["x"]}}', 400, /"type"/],
    [JSON_TYPE, json({ content: [['x']] }), 400, /"content"/],
    [JSON_TYPE, json({ content: ['x'], published: [1_600_000_000] }), 400, /"published"/],
    [JSON_TYPE, deep(100_000, '[', ']'), 400, /"deep" is nested/],
    [JSON_TYPE, deep(MAX_NESTING, '{"a":', '}'), 400, /"deep" is nested/],
    ['application/xml', '<entry/>', 415, /application\/xml/],
    ['text/plain', 'Just a thought', 415, /text\/plain/],
    ['no type at all', 'Just a thought', 415, /no usable Content-Type/],
    ['multipart/form-data', 'content=x', 400, /boundary/],
    [MULTIPART, 'content=x', 400, /multipart/],
    [
      MULTIPART,
      multipartBody([
        ['', 'aGk=', 'Content-Disposition: form-data; name=content\r\nContent-Transfer-Encoding: base64'],
      ]),
      400,
      /"content" has a Content-Transfer/,
    ],
    [MULTIPART, '', 400, /multipart/],
    [MULTIPART, multipartBody([['content', 'x']]).subarray(0, -10), 400, /closing boundary/],
    [MULTIPART, multipartBody([['', 'x', 'Content-Type: text/plain']]), 400, /no name/],
    [
      MULTIPART,
      multipartBody([['', latin1('\xe9'), 'Content-Disposition: form-data; name="name"']]),
      400,
      /"name" is not valid/,
    ],
    [MULTIPART, multipartBody(Array(MAX_FIELDS + 1).fill(['category[]', 'a'])), 413, /1000 parts/],
    [MULTIPART, multipartBody(Array(5).fill(['content', 'a'.repeat(MAX_BODY_BYTES / 4)])), 413, /4 MB/],
    [FORM, `content=${'a'.repeat(MAX_BODY_BYTES)}`, 413, /4 MB/],
    [JSON_TYPE, json({ content: [{ html: `<img src="data:image/png;base64,${'A'.repeat(2 ** 21)}">` }] }), 413, /1 MB/],
  ];
  for (const [index, [type, body, status, reason]] of rows.entries()) {
    await t.test(`${index}: ${reason}`, async () =>
      assertRefused(await app.send(body, { type }), status, 'invalid_request', reason),
    );
  }
  const zipped = await app.send(gzipSync('content=x'), { type: FORM, headers: { 'Content-Encoding': 'gzip' } });
  assertRefused(zipped, 415, 'invalid_request', /Content-Encoding/);
  const endless = app.begin({ type: FORM });
  endless.request.write(Buffer.alloc(MAX_BODY_BYTES + 1, 'a'));
  assertRefused(await endless.answer, 413, 'invalid_request');
  endless.request.destroy();
  assert.equal(countNotes(site), 0);
});

test('a request at the limits is accepted', async (t) => {
  const { app } = await startMicropub(t);
  const transcript = 'é'.repeat(MAX_TEXT_BYTES / 2);
  assert.deepEqual(await stored(app, app.form({ transcript })), { transcript: [transcript] });
  const many = Array.from({ length: MAX_FIELDS }, (_, index) => ['step[]', String(index)]);
  assert.equal((await stored(app, app.form(many))).step.length, MAX_FIELDS);
  assert.equal((await stored(app, app.multipart(many))).step.length, MAX_FIELDS);
});
