import assert from 'node:assert/strict';
import { connect } from 'node:net';
import test from 'node:test';
import { brotliDecompressSync, gunzipSync } from 'node:zlib';
import Fastify from 'fastify';
import { CACHE_BYTES, ResponseCache } from '../../../dist/base/http/serving/response-cache.js';
import { rawRequest } from '../../support/net.js';
import { startProgram } from '../../support/program.js';
import { openSite, startSite } from '../../support/site.js';

test('one page in three encodings, with one validator', async (t) => {
  const site = await startSite(t);
  const get = (headers, method) => rawRequest(`${site.url}/`, { headers, method });
  const plain = await get({});
  assert.deepEqual(
    [plain.headers['cache-control'], plain.headers.vary],
    ['public, max-age=0, s-maxage=10', 'Accept-Encoding'],
  );
  const rows = [
    ['gzip, deflate, br', 'br', brotliDecompressSync],
    ['br;q=0, GZIP;q=0.5', 'gzip', gunzipSync],
    ['zstd, gzip;q=0.0', undefined, String],
  ];
  for (const [offer, encoding, decode] of rows) {
    const { headers, bytes } = await get({ 'accept-encoding': offer });
    assert.deepEqual(
      [headers['content-encoding'], String(decode(bytes)), headers.etag],
      [encoding, plain.text, plain.headers.etag],
    );
  }
  const unchanged = await get({ 'if-none-match': plain.headers.etag });
  assert.deepEqual([unchanged.status, unchanged.text], [304, '']);
  const head = await get({}, 'HEAD');
  assert.deepEqual([head.text, head.headers['content-length']], ['', String(plain.bytes.length)]);
  assert.equal((await site.request('/notes/none')).headers.get('cache-control'), 'private, no-store');
});

test('junk in the query string is served from the same entry', async (t) => {
  const site = await startSite(t);
  await site.publish('a #t');
  const routes = ['/', '/notes/a-t', '/tags/t', '/feed.xml', '/archive'];
  for (const route of routes) await site.text(route);
  const built = [];
  site.context.stopwatch.listener = (_kind, sql) => sql.includes('site_settings') && built.push(sql);
  for (const route of routes)
    assert.equal(await site.text(`${route}?utm=1&x=${Math.random()}`), await site.text(route));
  assert.deepEqual(built, []);
});

test('the cache is bounded in bytes, and keeps what is asked for', async (t) => {
  const cache = new ResponseCache((await openSite(t)).context);
  const builds = [];
  const app = Fastify().get('/:key', ({ url }, reply) =>
    cache.serve(reply, url, () => builds.push(url) && { type: 'text/plain', body: Buffer.alloc(CACHE_BYTES / 32) }),
  );
  for (let key = 0; key < 40; key++) for (const url of ['/hot', `/${key}`]) await app.inject(url);
  await app.inject('/0');
  assert.deepEqual(
    [builds.filter((url) => url === '/hot').length, builds.filter((url) => url === '/0').length],
    [1, 2],
  );
});

test('no worker serves an old page after another process has written', async (t) => {
  const program = await startProgram(t, { WORKERS: '3' });
  const { publish } = await openSite(t, program.env);
  for (let round = 0; round < 10; round++) {
    await publish(`Round ${round} #t`);
    for (const route of ['/', '/feed.xml', '/tags/t']) {
      for (const { text } of await Promise.all([1, 2, 3].map(() => rawRequest(program.url + route))))
        assert.ok(text.includes(`Round ${round} `), route);
    }
  }
});

test('a database that cannot be read is unhealthy, and no cached page hides that', async (t) => {
  const site = await startSite(t);
  await site.text('/');
  const { connection } = site.context.db;
  const statuses = async () => [(await site.request('/')).status, await site.text('/health')];
  connection.exec('ALTER TABLE site_state RENAME TO elsewhere');
  assert.deepEqual(await statuses(), [500, '{"status":"unhealthy"}']);
  connection.exec('ALTER TABLE elsewhere RENAME TO site_state');
  assert.deepEqual(await statuses(), [200, '{"status":"healthy"}']);
});

test('a busy worker compresses a small note only once it is read often, and an idle one at once', async (t) => {
  const site = await startSite(t);
  for (const slug of ['idle', 'busy']) await site.publish('Tea', { slug });
  const { hostname, port } = new URL(site.url);
  /** Sent in one packet, so that they arrive in one turn. */
  async function encodings(slug, count) {
    const ask = (more) => `GET /notes/${slug} HTTP/1.1\r\nHost: a\r\nAccept-Encoding: br\r\n${more}\r\n`;
    const socket = connect(port, hostname);
    socket.write(ask('').repeat(count - 1) + ask('Connection: close\r\n'));
    const answers = Buffer.concat(await socket.toArray())
      .toString('latin1')
      .split('HTTP/1.1 200 OK')
      .slice(1);
    return answers.map((answer) => /Content-Encoding: (\w+)/.exec(answer)?.[1] ?? 'none');
  }
  assert.deepEqual(await encodings('idle', 1), ['br']);
  assert.deepEqual(await encodings('busy', 5), ['none', 'none', 'none', 'br', 'br']);
});
