import assert from 'node:assert/strict';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { Agent } from 'node:http';
import { test } from 'node:test';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { TIMEOUTS_MS } from '../../../dist/base/http/serving/listener.js';
import { MAX_FILE_BYTES } from '../../../dist/core/media/limits.js';
import { MAX_UNVERIFIED_BYTES } from '../../../dist/protocols/micropub/limits.js';
import { mediaFiles, photo, video } from '../../support/images.js';
import {
  assertRefused,
  BOUNDARY,
  countNotes,
  created,
  FORM,
  MULTIPART,
  micropubClient,
  multipartBody,
  startMicropub,
  statusOf,
} from '../../support/micropub.js';
import { waitFor } from '../../support/wait.js';

const MEDIA = { route: '/micropub/media' };
const CLOSING = `\r\n--${BOUNDARY}--\r\n`;
const filesOf = (site) => mediaFiles(site.env.DATA_DIR);

/** Sends the start of an upload of exactly `size` bytes, without holding it in memory. `CLOSING` ends it. */
async function sendLargeFile(client, size) {
  const { request, answer } = client.begin({ ...MEDIA, type: MULTIPART });
  request.write(multipartBody([['file', video(64)]]).subarray(0, -CLOSING.length));
  const block = Buffer.alloc(2 ** 20);
  for (let left = size - 64; left > 0; left -= block.length) {
    await Promise.race([new Promise((resolve) => request.write(block.subarray(0, left), resolve)), answer]);
  }
  return { request, answer };
}

test('a token that is sent first is judged before the file is read', async (t) => {
  const { site, appWith, anonymous, beginUpload } = await startMicropub(t);
  const file = ['photo', video(100_000)];
  assertRefused(await beginUpload(micropubClient(site.url, 'unknown'), [file]).answer, 401, 'invalid_token');
  assertRefused(await beginUpload(appWith('update'), [file]).answer, 401, 'insufficient_scope');
  assertRefused(await beginUpload(anonymous, [['access_token', 'unknown'], file]).answer, 401, 'invalid_token');
  assert.deepEqual(filesOf(site), []);
});

test('a dropped upload is cleaned up, and holds up nobody while it hangs', async (t) => {
  const { site, app, anonymous, beginUpload } = await startMicropub(t);
  const parts = [
    ['photo[]', await photo()],
    ['video', video(300_000)],
  ];
  const hanging = [
    beginUpload(app, parts),
    beginUpload(anonymous, parts),
    beginUpload(app, [['file', video()]], MEDIA),
  ];
  await waitFor(() => filesOf(site).length === 5);
  assert.equal(await statusOf(created(await app.form('content=Meanwhile'))), 200);
  const text = app.begin({ type: FORM });
  await new Promise((resolve) => text.request.write('content=Half+a+thou', resolve));

  for (const { request } of [...hanging, text]) request.destroy();
  await waitFor(() => site.logs.filter(({ reason }) => reason?.includes('broken off')).length === 4);
  assert.deepEqual([filesOf(site), countNotes(site)], [[], 1]);
  assert.deepEqual(
    site.logs.filter(({ level }) => level >= 50),
    [],
  );
});

test('a client that vanishes while its token is being verified leaves nothing', async (t) => {
  const { site, provider, app, beginUpload } = await startMicropub(t);
  const asked = new Promise((resolve) => {
    provider.fault = (_response, call, answer) => (call.kind === 'verify' ? resolve(answer) : answer());
  });
  const { request } = beginUpload(app, [['video', video()]]);
  const answerProvider = await asked;
  await new Promise((resolve) => request.destroy().once('close', resolve));
  await statusOf(`${site.url}/health`);
  answerProvider();
  await waitFor(() => site.logs.some(({ reason }) => reason?.includes('broken off')));
  assert.deepEqual([filesOf(site), countNotes(site)], [[], 0]);
});

test('an upload that stalls gets 408 and is cleaned up', async (t) => {
  const { site, app, beginUpload } = await startMicropub(t);
  created(await app.upload(video()));
  const { stall } = TIMEOUTS_MS;
  t.after(() => Object.assign(TIMEOUTS_MS, { stall }));
  TIMEOUTS_MS.stall = 300;
  assertRefused(await beginUpload(app, [['file', video(100_000)]], MEDIA).answer, 408, 'invalid_request');
  await waitFor(() => site.logs.some(({ reason }) => reason?.includes('broken off')));
  assert.equal(filesOf(site).length, 1);
});

test('an upload that trickles in a byte at a time arrives whole', async (t) => {
  const { app } = await startMicropub(t);
  created(await app.form('content=Verified'));
  const film = Buffer.concat([video(40), Buffer.from(`\r\n--${BOUNDARY.slice(0, -1)}\r\n--\r\n`), randomBytes(20)]);
  const { request, answer } = app.begin({ type: MULTIPART });
  for (const byte of multipartBody([
    ['content', 'Grüße'],
    ['name', ''],
    ['video', film],
    ['category', 'last'],
  ])) {
    request.write(Buffer.of(byte));
    await nextTurn();
  }
  request.end();
  const { content, category, video: videos } = await app.source(created(await answer));
  assert.deepEqual([content, category], [['Grüße'], ['last']]);
  assert.deepEqual(Buffer.from(await (await fetch(videos[0])).arrayBuffer()), film);
});

test('a client that only listens once it has sent everything still gets its refusal', async (t) => {
  const { site, app } = await startMicropub(t);
  const stranger = micropubClient(site.url, 'unknown');
  const body = multipartBody([['file', video(20_000_000)]]);
  for (const agent of [new Agent({ keepAlive: true }), new Agent({ keepAlive: false })]) {
    t.after(() => agent.destroy());
    for (const [client, type, status] of [
      [stranger, MULTIPART, 401],
      [app, FORM, 413],
    ]) {
      const { request, answer } = client.begin({ ...MEDIA, type, agent });
      const [socket] = await once(request, 'socket');
      socket.pause();
      await new Promise((resolve, reject) => request.on('error', reject).end(body, resolve));
      socket.resume();
      assert.equal((await answer).status, status);
    }
  }
});

test('a file may have 100 MB and no more', async (t) => {
  const { site, app } = await startMicropub(t);
  const announced = app.begin({ ...MEDIA, type: MULTIPART, headers: { 'Content-Length': 2 * MAX_FILE_BYTES } });
  announced.request.flushHeaders();
  assertRefused(await announced.answer, 413, 'invalid_request', /100 MB/);
  announced.request.destroy();
  const over = await sendLargeFile(app, MAX_FILE_BYTES + 1);
  assertRefused(await over.answer, 413, 'invalid_request', /100 MB/);
  over.request.destroy();
  assert.deepEqual(filesOf(site), []);

  const { request, answer } = await sendLargeFile(app, MAX_FILE_BYTES);
  request.end(CLOSING);
  const { headers } = await fetch(created(await answer), { method: 'HEAD' });
  assert.equal(Number(headers.get('content-length')), MAX_FILE_BYTES);
});

test('uploads that have shown no token share a bounded part of the disk', async (t) => {
  const { site, app, anonymous } = await startMicropub(t);
  const size = Math.ceil(MAX_UNVERIFIED_BYTES / 3);
  const uploads = [];
  for (let count = 0; count < 3; count++) uploads.push(await sendLargeFile(anonymous, size));
  assertRefused(
    await Promise.race(uploads.map(({ answer }) => answer)),
    429,
    'too_many_requests',
    /Authorization header/,
  );
  const name = created(await app.upload(video()))
    .split('/')
    .pop();

  for (const { request } of uploads) request.destroy();
  await waitFor(() => site.logs.filter(({ event }) => event === 'micropub_refused').length === 3);
  assert.deepEqual(filesOf(site), [name]);
  const again = await sendLargeFile(anonymous, size);
  again.request.write('\r\n');
  again.request.end(multipartBody([['access_token', app.token]]));
  created(await again.answer);
});
