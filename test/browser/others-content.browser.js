import assert from 'node:assert/strict';
import { Readable } from 'node:stream';
import { test } from 'node:test';
import { cleanPost } from '../../dist/core/reader/clean/post.js';
import { assertAccessible, openPage, signInWith } from '../support/browser.js';
import { photo } from '../support/images.js';
import { startHttpServer } from '../support/net.js';
import { startPeer } from '../support/peer.js';
import { bring, listSource, postOf } from '../support/reader.js';
import { startSite } from '../support/site.js';

const RUN = 'window.ran=1';
const EPISODE_BYTES = 100 * 2 ** 20;

const hostileTexts = (there) => [
  `<script>${RUN}</script><script src="${there}"></script><img src="${there}" onload="${RUN}" alt="Reed">`,
  `<svg onload="${RUN}"><image href="${there}"/></svg><details open ontoggle="${RUN}">a</details>`,
  `<math><mtext><table><mglyph><style><img src="${there}" onload="${RUN}">`,
  `<noscript><p title="</noscript><img src=${there} onload=${RUN}>">a`,
  `<iframe src="${there}" srcdoc="<script>parent.ran=1</script>"></iframe><object data="${there}"></object>`,
  `<style>@import "${there}"; main { display: none }</style><p style="background: url(${there})">a`,
  `<link rel="preload" as="image" href="${there}"><meta http-equiv="refresh" content="0; ${there}">a`,
  `<table background="${there}"><tr><td>a<td><input type="image" src="${there}"></table>`,
  `<picture><source srcset="${there}"><img srcset="${there} 2x"></picture>`,
  `<video src="${there}" poster="${there}" autoplay preload="auto"><track src="${there}" default></video>`,
  `<form name="querySelector" id="main" action="/auth/logout"><button autofocus onfocus="${RUN}">Go</button></form>a`,
];

async function openReader(t, address, fieldsOfPosts, options) {
  const site = await startSite(t);
  const source = await listSource(site.context, 'feed', `${address}/feed`, { name: 'Ada' });
  const posts = fieldsOfPosts.map((fields, at) => cleanPost(postOf(source, String(at), fields)));
  await bring(site.context, source, await Promise.all(posts));
  const page = await openPage(t, options);
  await signInWith(page, site);
  const elsewhere = [];
  page.on('request', (request) => request.url().startsWith(`${site.url}/`) || elsewhere.push(request.url()));
  await page.goto(`${site.url}/admin/reader`);
  return { page, elsewhere };
}

test('even with no CSP, hostile posts run nothing and the browser asks no other host', async (t) => {
  const drawing = `<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9"><script>top.ran=1</script></svg>`;
  const host = await startPeer(t, { '/a': { body: await photo() }, '/drawing': drawing });
  const [there, markup] = [`${host.url}/a`, `"><img src=a onerror=${RUN}> :reed:`];
  const everyField = {
    author: { account: '', name: markup, handle: markup, url: `javascript:${RUN}`, faceUrl: there },
    attachments: [
      { kind: 'photo', url: `${host.url}/drawing`, alt: markup },
      { kind: 'video', url: there, posterUrl: there, alt: markup },
      { kind: 'audio', url: there, alt: markup },
    ],
    poll: { options: [{ name: markup, votes: 1 }] },
    emoji: { reed: there },
  };
  const posts = [
    ...hostileTexts(there).map((html) => ({ html })),
    { ...everyField, quote: { url: there, post: postOf({ kind: 'feed', address: there }, 'quoted', everyField) } },
    { title: markup, warning: markup, coverUrl: there },
  ];
  const { page, elsewhere } = await openReader(t, host.url, posts, { bypassCSP: true });
  const widths = await page.locator('main img').evaluateAll((images) =>
    Promise.all(
      images.map(async (image) => {
        image.loading = 'eager';
        await image.decode();
        return image.naturalWidth;
      }),
    ),
  );
  assert.deepEqual(new Set(widths), new Set([60, 9]));
  assert.equal(await page.evaluate(() => window.ran), undefined);
  assert.equal(await page.locator('#main:visible').count(), 1);
  assert.deepEqual(elsewhere, []);
  for (const { headers } of host.requests) assert.match(headers['user-agent'], /^StarPunk/);
});

test('an opened article is accessible, its footnote leads within it, and a photo opens large', async (t) => {
  const host = await startPeer(t, { '/a': { body: await photo() } });
  const html = `<h1>Reeds</h1><img src="/a" alt="A reed"><p>They bend in the wind, and do not break.<a href="#main">[1]</a></p>
    <p>$$${'x^2+'.repeat(40)}1$$</p><p><img src="/gone" width="600" height="400"></p><p id="main">In wind.</p>`;
  const { page, elsewhere } = await openReader(t, host.url, [{ title: 'A study', html }], { statuses: [404] });
  await page.getByRole('link', { name: 'A study' }).click();
  await page.getByRole('link', { name: '[1]' }).click();
  assert.equal(await page.locator(':target').textContent(), 'In wind.');
  await assertAccessible(page);
  const [tab] = await Promise.all([page.context().waitForEvent('page'), page.getByAltText('A reed').click()]);
  await tab.waitForFunction(() => document.images[0]?.naturalWidth === 60);
  assert.deepEqual(elsewhere, []);
});

/** Twenty minutes of silence as a WAV file, from any byte on. */
function* episodeFrom(start) {
  const head = Buffer.from(
    'RIFF....WAVEfmt \x10\0\0\0\x01\0\x01\0\x44\xac\0\0\x88\x58\x01\0\x02\0\x10\0data....',
    'latin1',
  );
  head.writeUInt32LE(EPISODE_BYTES - 8, 4);
  head.writeUInt32LE(EPISODE_BYTES - head.length, 40);
  yield head.subarray(start);
  for (let left = EPISODE_BYTES - Math.max(start, head.length); left > 0; left -= 65_536) {
    yield Buffer.alloc(Math.min(left, 65_536));
  }
}

test('an episode of 100 MB loads on a tap, plays and seeks, and its host gets no referrer', async (t) => {
  const requests = [];
  const host = await startHttpServer(t, ({ headers }, response) => {
    const start = Number(/\d+/.exec(headers.range)[0]);
    requests.push(headers);
    response.writeHead(206, {
      'Content-Type': 'audio/wav',
      'Content-Length': EPISODE_BYTES - start,
      'Content-Range': `bytes ${start}-${EPISODE_BYTES - 1}/${EPISODE_BYTES}`,
    });
    Readable.from(episodeFrom(start)).pipe(response);
  });
  const { page } = await openReader(t, host, [{ attachments: [{ kind: 'audio', url: `${host}/1.wav`, alt: '' }] }]);
  assert.deepEqual(requests, []);

  const player = page.locator('audio');
  await player.press('Space');
  await page.waitForFunction(() => document.querySelector('audio').currentTime > 0);
  await player.evaluate((audio) => Object.assign(audio, { currentTime: 1100 }));
  await page.waitForFunction(() => document.querySelector('audio').currentTime > 1100.1);
  assert.ok(requests.length > 1 && requests.every(({ referer }) => referer === undefined));
});
