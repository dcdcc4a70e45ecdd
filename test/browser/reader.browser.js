import assert from 'node:assert/strict';
import test from 'node:test';
import { useCache } from '../../dist/core/reader/cache/cache.js';
import { cleanPost } from '../../dist/core/reader/clean/post.js';
import { readPlace } from '../../dist/core/reader/place.js';
import { assertAccessible, openPage, signInWith } from '../support/browser.js';
import { PHONE, testInEachEngine } from '../support/engines.js';
import { rss } from '../support/followed-feeds.js';
import { photo } from '../support/images.js';
import { startPeer } from '../support/peer.js';
import { bring, listSource, postOf, timelineTexts } from '../support/reader.js';
import { startSite } from '../support/site.js';
import { waitFor } from '../support/wait.js';

const ARTICLE = { title: 'On tea', html: `<p>${'Long words. '.repeat(200)}The end.</p>` };

async function reading(t) {
  const site = await startSite(t);
  const bob = await listSource(site.context, 'account', 'https://social.example/bob', {
    name: 'Bob',
    handle: '@bob@social.example',
  });
  const numbered = (from, count) =>
    bring(
      site.context,
      bob,
      Array.from({ length: count }, (_, at) => postOf(bob, `Number ${from + at}.`, { publishedAt: from + at })),
    );
  return { site, bob, numbered };
}

test('a second device goes on from the post at which the first stopped', async (t) => {
  const { site, numbered } = await reading(t);
  await numbered(1, 30);
  const [phone, desk] = [await openPage(t, { viewport: PHONE }), await openPage(t)];
  for (const page of [phone, desk]) await signInWith(page, site);
  await phone.goto(`${site.url}/admin/reader`);
  for (let count = 0; count < 6; count++) await phone.keyboard.press('j');
  const id = await phone.locator('.arrival', { hasText: 'Number 25.' }).getAttribute('id');
  await waitFor(() => `post-${useCache(site.context, readPlace).stoppedAt}` === id);

  await numbered(31, 2);
  await desk.goto(`${site.url}/admin/reader`);
  assert.equal(await desk.locator('.arrival.new').count(), 2);
  await desk.getByText('Go on where you stopped').click();
  assert.match(await desk.locator('.arrival:target').innerText(), /You stopped here.*Number 25\./s);
  await numbered(33, 25);
  await desk.goto(`${site.url}/admin/reader`);
  await desk.getByText('Go on where you stopped').click();
  await desk.waitForURL(/before/);
  assert.match(await desk.locator('.arrival').first().innerText(), /Number 25\./);
});

testInEachEngine('an article opens in place', async (t, tab) => {
  const { site, bob } = await reading(t);
  await bring(site.context, bob, [postOf(bob, 'tea', ARTICLE)]);
  await tab.signIn(site);
  await tab.goto(`${site.url}/admin/reader`);
  await tab.click('.button[data-opens]');
  await tab.see('.e-content', 'The end.');
  assert.equal(await tab.run(() => location.pathname), '/admin/reader');
});

test('the timeline is accessible, fits the narrowest phone, and asks only this site for anything', async (t) => {
  const { site, bob } = await reading(t);
  const peer = await startPeer(t, { '/a.jpg': { body: await photo({ width: 600, height: 900 }) } });
  const picture = { kind: 'photo', url: `${peer.url}/a.jpg`, alt: 'A heron' };
  const wide = `<table><tr><th>a<th>b<tr><td>${'wide'.repeat(60)}<td>c</table><pre>${'x'.repeat(200)}</pre>${'y'.repeat(200)}`;
  const cited = { url: `${peer.url}/1`, post: postOf(bob, 'Cited') };
  const posts = [
    { ...ARTICLE, coverUrl: picture.url },
    { html: wide, parent: cited, quote: cited, isPrivate: true },
    { attachments: [picture, picture, { ...picture, alt: '' }], poll: { options: [{ name: 'Tea', votes: 1 }] } },
    {
      attachments: ['audio', 'video', 'file'].map((kind) => ({
        kind,
        url: `${peer.url}/${kind}`,
        alt: '',
        posterUrl: picture.url,
      })),
    },
    { warning: 'Spiders', attachments: [{ ...picture, width: 600, height: 900 }] },
  ];
  await bring(site.context, bob, await Promise.all(posts.map((rest, at) => cleanPost(postOf(bob, `${at}`, rest)))));
  const page = await openPage(t, { viewport: { width: 390, height: 4000 } });
  await signInWith(page, site);
  const origins = new Set();
  page.on('request', (request) => origins.add(new URL(request.url()).origin));
  await page.goto(`${site.url}/admin/reader`);
  await page.locator('.folded > summary').click();
  await page.locator('main img').evaluateAll((all) => Promise.all(all.map((image) => image.decode())));
  await assertAccessible(page);
  assert.deepEqual([...origins], [site.url]);
  assert.ok(peer.requests.every(({ path }) => path === '/a.jpg'));
  await page.goto(await page.locator('.button[data-opens]').evaluate(({ href }) => href));
  await assertAccessible(page);
});

test('a cover that cannot be had leaves no box, before following or after', async (t) => {
  const site = await startSite(t);
  const feed = rss([{ name: 'tea', html: `<img src="/lost.jpg">${ARTICLE.html}`, more: '<title>On tea</title>' }]);
  const peer = await startPeer(t, { '/feed': { body: feed }, '/lost.jpg': { status: 404 } });
  const page = await openPage(t, { statuses: [404] });
  await signInWith(page, site);
  async function assertNoCover(act) {
    const asked = page.waitForResponse(/lost\.jpg/);
    await act();
    await asked;
    await page.locator('.post:not(:has(.cover))').waitFor();
  }
  await page.goto(`${site.url}/admin/following?add=${peer.url}/feed`);
  await assertNoCover(() => page.getByRole('button', { name: 'Find' }).click());
  await page.getByRole('button', { name: /^Follow/ }).click();
  await waitFor(() => timelineTexts(site.context).length === 1);
  await assertNoCover(() => page.goto(`${site.url}/admin/reader`));
});
