import assert from 'node:assert/strict';
import test from 'node:test';
import { load } from 'cheerio';
import { SIGN_INS_PER_MINUTE } from '../../dist/pages/sign-in/routes.js';
import { FEEDS, feedItems } from '../support/feeds.js';
import { photo } from '../support/images.js';
import { created } from '../support/micropub.js';
import { rawRequest } from '../support/net.js';
import { signIn, visitor } from '../support/owner.js';
import { waitFor } from '../support/wait.js';
import { behindCaddy } from './behind-caddy.js';
import { behindNginx } from './behind-nginx.js';

const FORGED = {
  'x-forwarded-host': 'forged.example',
  'x-forwarded-proto': 'http',
  'x-forwarded-prefix': '/forged',
};

const PROXIES = { nginx: behindNginx, Caddy: behindCaddy };

for (const [proxy, path] of Object.keys(PROXIES).flatMap((name) => [
  [name, ''],
  [name, '/blog'],
])) {
  test(`behind ${proxy} at ${path}/`, async (t) => {
    const { site, provider, app, program } = await PROXIES[proxy](t, path, { WORKERS: '2' });
    const image = created(await app.upload(await photo({ width: 2000, height: 1500, quality: 100 })));
    const note = created(
      await app.form({ content: 'Through the proxy #c', category: 'a/b', photo: image, 'mp-slug': '朝' }),
    );
    const draft = created(await app.form({ content: 'Unfinished', 'post-status': 'draft' }));
    const owner = await signIn(site);

    await t.test('the owner signs in with IndieAuth, and posts', async () => {
      const browser = visitor(site);
      const started = await browser.post('/auth/login');
      const callback = await provider.approve(started.headers.get('location'));
      const signedIn = await browser.get(callback.slice(site.url.length));
      const cookie = signedIn.headers.getSetCookie().find((line) => line.startsWith('starpunk_session='));
      assert.match(cookie, new RegExp(`Path=${path || '/'}/?(;|$)`));
      assert.equal(/; Secure/.test(cookie), proxy === 'Caddy');
      const $ = load(await browser.text('/admin'));
      const form = $('form:has(textarea)');
      const posted = await browser.post(form.attr('action').slice(path.length), {
        _csrf: form.find('[name=_csrf]').val(),
        action: 'publish',
        content: 'From the editor',
      });
      assert.equal(posted.status, 303);
      assert.match(await browser.text('/'), /From the editor/);
    });

    await t.test('every link on every page leads somewhere under the base URL', async () => {
      const seen = new Set([`${site.url}/`]);
      for (const url of seen) {
        const response = await fetch(url, { headers: { cookie: owner.cookie() } });
        const body = await response.text();
        if (/\/(micropub|webmention)$/.test(url)) continue;
        assert.equal(response.status, 200, url);
        if (!response.headers.get('content-type').startsWith('text/html')) continue;
        for (const { attribs } of load(body)('[href], [src], form[action]').toArray()) {
          const target = new URL(attribs.href ?? attribs.src ?? attribs.action, url);
          if (target.origin !== new URL(site.url).origin) continue;
          assert.ok(target.pathname.startsWith(`${path}/`), `${target} on ${url}`);
          if (!attribs.action) seen.add(target.href.replace(/#.*/, ''));
        }
      }
      for (const url of [note, image, `${site.url}/tags/a%2Fb`, `${site.url}/admin/settings`])
        assert.ok(seen.has(url), url);
    });

    await t.test('forged headers change no URL', async () => {
      // Caddy passes on only the requests for its own domain.
      const forged = proxy === 'Caddy' ? FORGED : { ...FORGED, host: 'forged.example', 'x-forwarded-proto': 'https' };
      const get = (route) => rawRequest(`${site.url}${route}?uncached`, { headers: forged });
      for (const route of ['/', '/admin', '/sitemap.xml', '/robots.txt', '/auth/client', ...FEEDS]) {
        const { status, headers, text } = await get(route);
        assert.ok(status < 400, route);
        assert.doesNotMatch(
          JSON.stringify([headers, text]),
          proxy === 'Caddy' ? /forged/ : /forged|https:\/\/127/,
          route,
        );
      }
      for (const route of FEEDS)
        assert.ok(feedItems((await get(route)).text).some(({ url, html }) => url === note && html.includes(image)));
    });

    await t.test("a cache keeps readers' pages and never the owner's", async () => {
      const asOwner = { headers: { cookie: owner.cookie() } };
      for (const url of [`${draft}?a`, `${note}?a`, `${site.url}/admin/notes?a`]) {
        for (let round = 0; round < 2; round++) {
          const [own, other] = [await rawRequest(url, asOwner), await rawRequest(url)];
          assert.deepEqual([own.status, own.headers['cache-control']], [200, 'private, no-store'], url);
          assert.match(own.text, /\/admin\/notes\/\d/);
          assert.doesNotMatch(other.text, /Unfinished|\/admin\/notes\/\d/, url);
        }
      }
      if (proxy === 'Caddy') return;
      for (const url of [`${site.url}/?b`, `${note}?b`, `${site.url}/feed.xml?b`, `${image}?b`]) {
        const outcomes = [await rawRequest(url), await rawRequest(url)].map(({ headers }) => headers['x-cache']);
        assert.deepEqual(outcomes, ['MISS', 'HIT'], url);
      }
    });

    await t.test('a change reaches readers by itself, and a note that was taken back stays away', async () => {
      const status = async (url) => (await rawRequest(url)).status;
      const [hidden, deleted] = [
        created(await app.form({ content: 'Oops' })),
        created(await app.form({ content: 'No' })),
      ];
      for (const url of [hidden, deleted]) assert.equal(await status(url), 200);
      await app.json({ action: 'update', url: hidden, replace: { visibility: ['private'] } });
      await app.form({ action: 'delete', url: deleted });
      created(await app.form({ content: 'Fresh news' }));
      await waitFor(async () => (await rawRequest(`${site.url}/?b`)).text.includes('Fresh news'));
      await waitFor(async () => (await status(hidden)) === 404 && (await status(deleted)) === 410);

      const together = await Promise.all(Array.from({ length: 10 }, () => status(hidden)));
      assert.deepEqual(together, Array(10).fill(404));
      await program.stop();
      assert.deepEqual([await status(hidden), await status(deleted)], [502, 502]);
    });
  });
}

test('a forged X-Forwarded-For escapes no rate limit, and real clients have one each', async (t) => {
  const attempt = async (url, count, localAddress) => {
    const headers = {
      'x-forwarded-for': `198.51.100.${count}`,
      'x-real-ip': `198.51.100.${count}`,
      'content-type': 'application/x-www-form-urlencoded',
    };
    return (await rawRequest(`${url}/auth/login`, { method: 'POST', body: 'token=wrong', headers, localAddress }))
      .status;
  };
  for (const trust of ['true', '127.0.0.1', 'false', 'as in compose.yaml']) {
    const { site } = await (trust.includes('compose')
      ? behindCaddy(t, '')
      : behindNginx(t, '', { TRUST_PROXY: trust }));
    for (let count = 0; count < SIGN_INS_PER_MINUTE; count++)
      assert.notEqual(await attempt(site.url, count, '127.0.0.2'), 429);
    assert.equal(await attempt(site.url, 200, '127.0.0.2'), 429, trust);
    assert.equal((await attempt(site.url, 201, '127.0.0.3')) === 429, trust === 'false', trust);
  }
});
