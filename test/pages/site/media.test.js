import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { Readable } from 'node:stream';
import { test } from 'node:test';
import { receiveMedia } from '../../../dist/core/media/incoming.js';
import { video } from '../../support/images.js';
import { saveMedia } from '../../support/media.js';
import { rawRequest } from '../../support/net.js';
import { startSite } from '../../support/site.js';

test('a file is served with ranges, long caching and no way to run', async (t) => {
  const site = await startSite(t);
  const film = video();
  const { name } = await saveMedia(site.context, Readable.from([film]));
  const get = (headers, method) => rawRequest(`${site.url}/media/${name}`, { headers, method });

  const { status, bytes, headers } = await get();
  assert.deepEqual(
    [status, bytes, headers['content-type'], headers['accept-ranges']],
    [200, film, 'video/mp4', 'bytes'],
  );
  assert.equal(headers['cache-control'], 'public, max-age=31536000, s-maxage=120, immutable');
  assert.equal(headers['x-content-type-options'], 'nosniff');
  assert.match(headers['content-security-policy'], /^default-src 'none';.* sandbox/);
  assert.doesNotMatch(headers['content-security-policy'], /script/);

  const part = await get({ Range: 'bytes=4-11' });
  assert.deepEqual([part.status, part.text, part.headers['content-range']], [206, 'ftypmp42', 'bytes 4-11/4096']);
  assert.deepEqual((await get({ Range: 'bytes=-5' })).bytes, film.subarray(-5));
  const beyond = await get({ Range: 'bytes=5000-' });
  assert.deepEqual([beyond.status, beyond.headers['content-range']], [416, 'bytes */4096']);
  assert.equal(beyond.headers['cache-control'], 'private, no-store');
  assert.equal((await get({ 'If-None-Match': headers.etag })).status, 304);
  const head = await get({}, 'HEAD');
  assert.deepEqual([head.status, head.headers['content-length'], head.text], [200, '4096', '']);
});

test('nothing else is served from the data folder', async (t) => {
  const site = await startSite(t);
  const pending = await receiveMedia(site.context, Readable.from([video()]));
  const stem = 'a'.repeat(32);
  for (const extension of ['html', 'svg'])
    writeFileSync(join(site.context.config.mediaDir, `${stem}.${extension}`), '<script>');
  const hidden = `.incoming/${basename(pending.folder)}/${pending.name}`;
  const names = [
    '',
    '../starpunk.db',
    '..%2Fstarpunk.db',
    '%00',
    pending.name,
    hidden,
    encodeURIComponent(hidden),
    `${stem}.html`,
    `${stem}.svg`,
  ];
  for (const name of names) {
    const { status, headers } = await rawRequest(site.url, { path: `/media/${name}` });
    assert.deepEqual([status, headers['cache-control']], [404, 'private, no-store'], name);
  }
});
