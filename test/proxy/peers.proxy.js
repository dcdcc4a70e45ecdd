import assert from 'node:assert/strict';
import { once } from 'node:events';
import { get } from 'node:http';
import test from 'node:test';
import { load } from 'cheerio';
import { photo } from '../support/images.js';
import { created } from '../support/micropub.js';
import { rawRequest } from '../support/net.js';
import { signInLink, visitor } from '../support/owner.js';
import { MENTIONABLE, startPeer } from '../support/peer.js';
import { startProgram } from '../support/program.js';
import { waitFor } from '../support/wait.js';
import { behindNginx } from './behind-nginx.js';

test('what others get through nginx', async (t) => {
  const seen = { sources: [], feeds: [] };
  const peer = await startPeer(t, {
    '/post': MENTIONABLE,
    '/endpoint': async ({ form }) => void seen.sources.push((await rawRequest(form.source)).status),
    '/hub': async ({ form }) => void seen.feeds.push((await rawRequest(form['hub.url'])).text),
  });
  const { site, app, program } = await behindNginx(t, '', { WEBSUB_HUB: `${peer.url}/hub` });
  const feed = `${site.url}/feed.xml`;

  await t.test('a receiver and a hub hear of a deletion when the cache has let go', async () => {
    created(await app.form({ content: 'Stays' }));
    const reply = created(await app.form({ content: 'Regret', 'in-reply-to': `${peer.url}/post` }));
    await waitFor(() => seen.sources.length > 0);
    for (const url of [reply, feed]) await waitFor(async () => (await rawRequest(url)).headers['x-cache'] === 'HIT');
    assert.match((await rawRequest(feed)).text, /Regret/);

    await app.form({ action: 'delete', url: reply });
    seen.feeds.length = 0;
    await waitFor(() => seen.sources.length > 1);
    assert.deepEqual(seen.sources, [200, 410]);
    await waitFor(() => seen.feeds.some((text) => text.includes('<rss') && !text.includes('Regret')));
  });

  await t.test('an upload is kept by browsers for a year, and by nginx for minutes', async () => {
    const url = created(await app.upload(await photo()));
    await rawRequest(url);
    const { headers } = await rawRequest(url);
    assert.equal(headers['x-cache'], 'HIT');
    assert.match(headers['cache-control'], /\bmax-age=31536000\b/);
    assert.ok(Number(/s-maxage=(\d+)/.exec(headers['cache-control'])[1]) <= 300);
  });

  await t.test('each link keeps a header line of its own', async () => {
    const [response] = await once(get(`${site.url}/`), 'response');
    assert.ok(response.resume().headersDistinct.link.includes(`<${site.url}/webmention>; rel="webmention"`));
  });

  await t.test("signed out, a bookmarklet's long quotation survives the sign-in", async () => {
    for (const quote of ['я'.repeat(300), '茶'.repeat(500)]) {
      const browser = visitor(site);
      const query = new URLSearchParams({ 'in-reply-to': 'https://example.com/', quote });
      const arrive = async (response) => {
        if (response.headers.has('location')) return arrive(await browser.follow(response));
        assert.equal(response.status, 200);
        return load(await response.text());
      };
      const $ = await arrive(await browser.get(`/admin?${query}`));
      const hidden = Object.fromEntries(
        $('form')
          .first()
          .serializeArray()
          .map(({ name, value }) => [name, value]),
      );
      const token = new URL(await signInLink(site)).searchParams.get('token');
      const editor = await arrive(await browser.post('/auth/login', { ...hidden, token }));
      assert.ok(editor('textarea').text().includes(quote));
    }
  });

  await t.test('a new hub reaches a reader who asks If-Modified-Since', async () => {
    const { 'last-modified': since, date } = (await rawRequest(feed)).headers;
    assert.ok(Date.parse(since) <= Date.parse(date));
    await program.stop();
    await startProgram(t, { ...site.env, WEBSUB_HUB: `${peer.url}/another` });
    const ask = () => rawRequest(feed, { headers: { 'if-modified-since': since } });
    await waitFor(async () => (await ask()).text.includes('/another'));
  });
});

for (const path of ['', '/blog']) {
  test(`under ${path}/, a server is redirected past a stored page, and a browser never is`, async (t) => {
    const { site, app } = await behindNginx(t, path, { FEDIVERSE_USERNAME: 'ada' });
    const note = created(await app.form({ content: 'Hello' }));
    const asServer = (url) => rawRequest(url, { headers: { accept: 'application/activity+json' } });
    const asBrowser = (url) => rawRequest(url, { headers: { accept: 'text/html,*/*;q=0.8' } });
    for (const page of [note, `${site.url}/`]) {
      const { location } = (await asServer(page)).headers;
      await waitFor(async () => (await asBrowser(page)).headers['x-cache'] === 'HIT');
      const again = await asServer(page);
      assert.deepEqual([again.status, again.headers.location], [302, location]);
      assert.match((await asBrowser(page)).text, /^<!doctype html/i);
      assert.equal(JSON.parse((await asServer(location)).text).url, page);
      assert.equal((await asServer(location)).headers['x-cache'], 'HIT');
    }
  });
}
