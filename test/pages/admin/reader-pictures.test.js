import assert from 'node:assert/strict';
import { readdirSync, rmSync, statSync, utimesSync } from 'node:fs';
import { dirname } from 'node:path';
import { test } from 'node:test';
import sharp from 'sharp';
import { pictureAddress } from '../../../dist/core/reader/pictures/address.js';
import { AT_ONCE } from '../../../dist/core/reader/pictures/download.js';
import { PICTURE_LIMITS, SIZES } from '../../../dist/core/reader/pictures/sizes.js';
import { FAILURE_MS, pathOf } from '../../../dist/core/reader/pictures/store.js';
import { animation, canvas, photo } from '../../support/images.js';
import { signIn } from '../../support/owner.js';
import { startPeer } from '../../support/peer.js';
import { startSite } from '../../support/site.js';
import { waitFor } from '../../support/wait.js';

const SVG = '<?xml version="1.0"?>\n<svg xmlns="http://www.w3.org/2000/svg"><script>a()</script></svg>';
const bytesOf = async (response) => Buffer.from(await response.arrayBuffer());

/** The host calls each of its files HTML. */
async function start(t, files, settings) {
  const site = await startSite(t, settings);
  const pages = Object.entries(files).map(([name, body]) => [`/${name}`, typeof body === 'function' ? body : { body }]);
  const [host, owner] = [await startPeer(t, Object.fromEntries(pages)), await signIn(site)];
  const route = (name, size = 'post') => pictureAddress(site.context, new URL(name, host.url).href, size);
  const path = (name) => pathOf(site.context, { url: `${host.url}/${name}`, size: 'post' });
  return { site, host, owner, route, path, get: (name, size, options) => owner.get(route(name, size), options) };
}

test('a picture is judged by its bytes, fetched once with nothing of the owner’s, and cached privately', async (t) => {
  const small = await photo();
  const { host, get } = await start(t, { small });
  const answers = await Promise.all([1, 2, 3].map(() => get('small', 'post')));
  for (const answer of [...answers, await get('small')]) {
    assert.equal(answer.headers.get('content-type'), 'image/jpeg');
    assert.match(answer.headers.get('cache-control'), /^private, max-age=\d{6}/);
    assert.deepEqual(await bytesOf(answer), small);
  }
  assert.deepEqual(
    host.requests.map(({ headers }) => Object.keys(headers).sort().join(' ')),
    ['accept accept-encoding connection host user-agent'],
  );
});

test('only the owner gets a picture, and only by an address that we signed', async (t) => {
  const { site, host, owner, route } = await start(t, { a: await photo(), b: await photo() });
  assert.equal((await site.request(route('a'))).status, 303);
  const changes = [
    ['%2Fa&', '%2Fb&'],
    ['=post', '=large'],
    [/&signature.*/, ''],
  ];
  for (const change of changes) assert.equal((await owner.get(route('a').replace(...change))).status, 404);
  assert.deepEqual(host.requests, []);
});

test('outside DEV_MODE, a picture on this machine is not fetched', async (t) => {
  const { host, get } = await start(t, { a: await photo() }, { DEV_MODE: 'false' });
  assert.equal((await get('a')).status, 404);
  assert.deepEqual(host.requests, []);
});

test('a heavy photo is scaled for each size, and a light animation stays as it is', async (t) => {
  const [gif, webp] = [await animation('gif'), await animation('webp')];
  const { get } = await start(t, {
    heavy: await canvas(2700, 1000).png({ compressionLevel: 0 }).toBuffer(),
    gif,
    webp,
  });
  for (const [size, width] of Object.entries({ face: 128, post: 1080, large: 2560 })) {
    const bytes = await bytesOf(await get('heavy', size));
    assert.equal((await sharp(bytes).metadata()).width, width);
    assert.ok(bytes.length <= SIZES[size].bounds.maxBytes);
  }
  assert.deepEqual([await bytesOf(await get('gif')), await bytesOf(await get('webp'))], [gif, webp]);
});

test('an SVG can show in a page, but not open as one', async (t) => {
  const { headers } = await (await start(t, { drawing: SVG })).get('drawing');
  assert.equal(headers.get('content-type'), 'image/svg+xml');
  assert.match(headers.get('content-disposition'), /^attachment/);
  assert.match(headers.get('content-security-policy'), /^default-src 'none';.* sandbox allow-same-origin$/);
});

test('what is no picture, or too large, fails, leaves nothing, and is asked for again only later', async (t) => {
  const light = await canvas().png().toBuffer();
  const vast = Buffer.from(light);
  for (const at of [16, 20]) vast.writeUInt32BE(20_000, at);
  const files = {
    page: '<!doctype html><svg></svg>',
    empty: '',
    vast,
    heavy: Buffer.concat([light, Buffer.alloc(PICTURE_LIMITS.bytes)]),
    damaged: Buffer.concat([light.subarray(0, 40), Buffer.alloc(400_000)]),
    missing: () => ({ status: 404, body: light }),
  };
  const { host, get, path } = await start(t, files);
  const names = Object.keys(files);
  for (const name of [...names, ...names]) assert.equal((await get(name)).status, 404, name);
  assert.equal(host.requests.length, names.length);
  assert.deepEqual([readdirSync(dirname(path('page'))).length, statSync(path('heavy')).size], [names.length, 0]);

  host.pages['/missing'] = { body: light };
  const earlier = new Date(Date.now() - FAILURE_MS - 1000);
  utimesSync(path('missing'), earlier, earlier);
  assert.equal((await get('missing')).status, 200);
});

test('a picture that shows counts as new for the upkeep, and one that was removed is fetched again', async (t) => {
  const { host, get, path } = await start(t, { a: await photo() });
  await get('a');
  const earlier = new Date(Date.now() - 2 * 86_400_000);
  utimesSync(path('a'), earlier, earlier);
  await get('a');
  assert.ok(statSync(path('a')).mtimeMs > Date.now() - 86_400_000);
  rmSync(dirname(path('a')), { recursive: true });
  assert.deepEqual([(await get('a')).status, host.requests.length], [200, 2]);
});

test('a slow host is asked for a few pictures at once, and holds up no other', async (t) => {
  const body = await photo();
  let release;
  const held = new Promise((resolve) => {
    release = () => resolve({ body });
  });
  const { host, get } = await start(t, { slow: () => held });
  const other = await startPeer(t, { '/a': { body } });
  const waiting = Array.from({ length: 40 }, (_, at) => get(`slow?${at}`));
  await waitFor(() => host.requests.length >= AT_ONCE.fromOneHost);
  assert.equal((await get(`${other.url}/a`)).status, 200);
  assert.equal(host.requests.length, AT_ONCE.fromOneHost);
  release();
  for (const { status } of await Promise.all(waiting)) assert.equal(status, 200);
});
