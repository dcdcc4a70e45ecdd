import assert from 'node:assert/strict';
import { test } from 'node:test';
import { updateSiteSettings } from '../../../dist/core/update-settings.js';
import { MAX_FILES } from '../../../dist/protocols/micropub/limits.js';
import { audio, canvas, heic, mediaFiles, photo, SECRET, video } from '../../support/images.js';
import {
  assertRefused,
  BOUNDARY,
  countNotes,
  created,
  entryAt,
  startMicropub,
  statusOf,
} from '../../support/micropub.js';

const MEDIA = { route: '/micropub/media' };
const download = async (url) => Buffer.from(await (await fetch(url)).arrayBuffer());

test('an upload is found however its part is labelled, and judged by its bytes', async (t) => {
  const { site, app } = await startMicropub(t);
  const png = await photo({ format: 'png' });
  const part = (headers) => [
    ['', png, `Content-Disposition: form-data; ${headers}`],
    ['mp-destination', 'x'],
  ];
  const answers = [
    app.upload(png),
    app.upload(png, { headers: { 'Transfer-Encoding': 'chunked' } }),
    app.upload(png, { type: `Multipart/Form-Data; boundary="${BOUNDARY}"; charset=utf-8` }),
    app.multipart(part('name="file"'), MEDIA),
    app.multipart(part('name=file\r\ncontent-type: image/png\r\nContent-Transfer-Encoding: binary'), MEDIA),
    app.multipart(part('filename="../../é; \\"x\\".html"; name="file"\r\nContent-Type: text/html'), MEDIA),
    app.multipart(part('name="photo"; filename*=UTF-8\'\'%E6%9C%9D.png'), MEDIA),
  ];
  const urls = (await Promise.all(answers)).map(created);
  for (const url of urls) {
    assert.match(url, new RegExp(`^${site.url}/media/[0-9a-f]{32}\\.png$`));
    assert.ok(!(await download(url)).includes(SECRET));
  }
  assert.equal(mediaFiles(site.env.DATA_DIR).length, answers.length);
});

test('files in a create keep their order and alt texts, and photos get variants', async (t) => {
  const { app } = await startMicropub(t);
  const [film, song, remote] = [video(), audio(), 'https://img.example/a.jpg'];
  const parts = [
    ['photo[]', remote],
    ['photo[]', await photo({ width: 1600, height: 400, quality: 95 })],
    ['photo[]', film],
    ['file', song],
    [
      'video',
      '',
      'Content-Disposition: form-data; name="video"; filename=""\r\nContent-Type: application/octet-stream',
    ],
    ['mp-photo-alt[]', ''],
    ['mp-photo-alt[]', 'Flag'],
  ];
  const url = created(await app.multipart(parts));
  const source = await app.source(url);
  assert.deepEqual(source.photo, [remote, { value: source.photo[1].value, alt: 'Flag' }]);
  assert.deepEqual(await Promise.all([...source.video, ...source.audio].map(download)), [film, song]);
  assert.deepEqual((await entryAt(url)).video, source.video);

  const [, srcset] = /alt="Flag" width="1600" height="400" srcset="([^"]+)"/.exec(String(await download(url)));
  const candidates = srcset.split(', ').map((candidate) => candidate.split(' '));
  assert.deepEqual(
    candidates.map(([, width]) => width),
    ['640w', '1280w', '1600w'],
  );
  for (const [address] of candidates) assert.equal(await statusOf(address), 200);
});

test('a refused request leaves no file and no note', async (t) => {
  const { site, app, appWith, anonymous } = await startMicropub(t);
  const jpeg = await photo();
  const svg = Buffer.from('<svg xmlns="http://www.w3.org/2000/svg" onload="alert(1)"/>');
  const withPhoto = (client, ...more) => client.multipart([['photo[]', jpeg], ...more]);
  const rows = [
    [() => app.upload(heic()), 400, /damaged/],
    [() => app.upload(svg), 415, /SVG/],
    [() => app.upload(Buffer.concat([Buffer.from('<?xml version="1.0"?>'), svg])), 415, /SVG/],
    [() => app.upload(Buffer.from('<!doctype html><script>alert(1)</script>')), 415, /HTML/],
    [async () => app.upload(await canvas().tiff().toBuffer()), 415, /image\/tiff.*Send a JPEG/],
    [() => app.upload(Buffer.from('GIF89a<script>alert(1)</script>')), 400, /damaged/],
    [() => app.upload(Buffer.alloc(0)), 400, /empty/],
    [() => app.multipart([['note', 'x']], MEDIA), 400, /No file arrived/],
    [() => app.form('file=x', MEDIA), 400, /No file arrived/],
    [() => app.send(jpeg, { ...MEDIA, type: 'image/jpeg' }), 415, /multipart/],
    [
      () =>
        app.multipart(
          [
            ['file', jpeg],
            ['file', jpeg],
          ],
          MEDIA,
        ),
      400,
      /Several files/,
    ],
    [() => withPhoto(app, ['photo[]', svg]), 415, /SVG/],
    [() => withPhoto(app, ['published', 'soon']), 400, /"published"/],
    [() => withPhoto(app, ['mp-slug', jpeg]), 400, /"mp-slug" cannot be a file/],
    [() => withPhoto(app, ['access_token', 'another']), 400, /different/],
    [() => withPhoto(app, ...Array(MAX_FILES).fill(['audio[]', audio()])), 413, /100 files/],
    [() => withPhoto(anonymous), 401, /No access token/],
    [() => withPhoto(anonymous, ['access_token', 'unknown']), 401, /./],
    [() => withPhoto(anonymous, ['access_token', appWith('media').token]), 401, /"create"/],
    // It would be a 400 if the photo were decoded before the token is known.
    [() => anonymous.upload(jpeg.subarray(0, 500)), 401, /No access token/],
  ];
  for (const [send, status, reason] of rows) {
    const answer = await send();
    assert.equal(answer.status, status, answer.text);
    assert.match(answer.json.error_description, reason);
    assert.deepEqual(mediaFiles(site.env.DATA_DIR), [], answer.text);
  }

  site.context.db.connection.exec(
    "CREATE TEMP TRIGGER fault BEFORE INSERT ON notes BEGIN SELECT RAISE(ABORT, 'secret cause'); END",
  );
  assertRefused(await withPhoto(app), 500, 'server_error', /^Something went wrong/);
  assert.deepEqual([countNotes(site), mediaFiles(site.env.DATA_DIR)], [0, []]);
});

test('uploads are listed, latest first', async (t) => {
  const { app, anonymous } = await startMicropub(t);
  const query = async (search) => (await app.query(search, MEDIA.route)).json;
  assert.deepEqual([await query('q=last'), await query('q=source')], [{}, { items: [], paging: {} }]);
  const urls = [];
  for (const bytes of [audio(), video(), await photo()]) urls.unshift(created(await app.upload(bytes)));

  const first = await query('q=source&limit=2');
  const second = await query(`q=source&limit=2&after=${first.paging.after}`);
  assert.deepEqual([[...first.items, ...second.items].map(({ url }) => url), second.paging], [urls, {}]);
  const [latest] = first.items;
  assert.deepEqual([latest.mime_type, latest.width, latest.height], ['image/jpeg', 60, 40]);
  assert.equal(new Date(latest.published).toISOString(), latest.published);
  assert.deepEqual(await query('q=last'), latest);
  assert.deepEqual(await query(`q=source&url=${urls[0]}`), { ...latest, items: [latest] });
  assert.deepEqual((await query('q=source&offset=2')).items, second.items);
  assertRefused(await app.query('', MEDIA.route), 400, 'invalid_request', /"q"/);
  assertRefused(await anonymous.query('q=source', MEDIA.route), 401, 'unauthorized');
});

test('deleting takes the variants too, and a token for create alone cannot take a file from a note', async (t) => {
  const { site, app, appWith } = await startMicropub(t);
  const jpeg = await photo({ width: 900, quality: 95 });
  const [used, spare] = [created(await app.upload(jpeg)), created(await app.upload(jpeg))];
  created(await app.form({ content: `![](${used})`, 'post-status': 'draft' }));
  const inQuery = (url) =>
    appWith('create').send(undefined, { route: `${MEDIA.route}?action=delete&url=${encodeURIComponent(url)}` });

  for (const scope of ['media', 'delete', 'draft']) {
    assertRefused(await appWith(scope).form({ action: 'delete', url: spare }, MEDIA), 401, 'insufficient_scope');
  }
  assertRefused(await inQuery(used), 401, 'insufficient_scope', /in use/);
  assert.equal(mediaFiles(site.env.DATA_DIR).length, 4);
  assert.equal((await inQuery(spare)).status, 204);
  assert.equal((await appWith('media delete').json({ action: 'delete', url: used }, MEDIA)).status, 204);
  assert.deepEqual([await statusOf(used), mediaFiles(site.env.DATA_DIR)], [404, []]);
  assertRefused(await app.form({ action: 'delete', url: used }, MEDIA), 400, 'invalid_request', /"url"/);
});

test('a file is in use where only a smaller copy of it is shown', async (t) => {
  const { site, app, appWith } = await startMicropub(t);
  const jpeg = await photo({ width: 900, quality: 95 });
  const [avatar, shown] = [created(await app.upload(jpeg)), created(await app.upload(jpeg))];
  const smaller = (url) => url.replace('.jpg', '-640w.jpg');
  await updateSiteSettings(site.context.db, { avatar: smaller(avatar) });
  created(await app.form({ content: `![](${smaller(shown)})` }));
  for (const url of [avatar, shown]) {
    assertRefused(await appWith('create').form({ action: 'delete', url }, MEDIA), 401, 'insufficient_scope', /in use/);
    assert.equal(await statusOf(smaller(url)), 200);
  }
});

test('a file name in place of a file is refused', async (t) => {
  const { app } = await startMicropub(t);
  assertRefused(await app.form({ content: 'Tea', photo: 'My cup.png' }), 400, 'invalid_request', /"photo".*My cup/);
  const properties = { audio: [{ value: 'talk.mp3' }] };
  assertRefused(await app.json({ type: ['h-entry'], properties }), 400, 'invalid_request', /"audio"/);
  assert.deepEqual((await app.query('q=source')).json.items, []);
  created(await app.form({ photo: '/uploads/cup.png' }));
});

test('a PDF that is sent as a photo becomes an attachment', async (t) => {
  const { app } = await startMicropub(t);
  const url = created(await app.multipart([['photo', Buffer.from('%PDF-1.4\n%%EOF\n')]]));
  const { photo: photos, attachment } = await app.source(url);
  assert.equal(photos, undefined);
  assert.ok((await (await fetch(url)).text()).includes(`href="${attachment[0]}"`));
});
