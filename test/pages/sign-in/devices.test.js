import assert from 'node:assert/strict';
import { test } from 'node:test';
import { load } from 'cheerio';
import { MAX_HELD_QUERIES, shortRoute } from '../../../dist/core/sessions/held-requests.js';
import { passkeyObstacle } from '../../../dist/core/sessions/passkeys.js';
import { LONG_QUERIES_PER_MINUTE } from '../../../dist/pages/admin/frame/long-queries.js';
import { signIn, signInLink, visitor } from '../../support/owner.js';
import { startProvider } from '../../support/provider.js';
import { startSite } from '../../support/site.js';

const tokenOf = (link) => new URL(link).searchParams.get('token');

async function qrToken(client, _csrf = client.csrf) {
  return tokenOf(load(await (await client.post('/admin/sessions/qr', { _csrf })).text())('input[readonly]').val());
}

test('signing in on other devices', async (t) => {
  const provider = await startProvider(t);
  const site = await startSite(t, { ADMIN_ME: provider.me });
  const { db } = site.context;
  const owner = await signIn(site);
  const statusOf = async (token) => (await visitor(site).post('/auth/login', { token })).status;
  const viaProvider = async (browser, next) => {
    const start = await browser.post('/auth/login', { next });
    return browser.get((await provider.approve(start.headers.get('location'))).slice(site.url.length));
  };

  await t.test('a QR code works once, until its session shows another or ends', async () => {
    const [replaced, token] = [await qrToken(owner), await qrToken(owner)];
    assert.deepEqual([await statusOf(replaced), await statusOf(token), await statusOf(token)], [403, 303, 403]);
    assert.match(await owner.text('/admin/sessions'), /by QR code/);
    const other = await signIn(site);
    const orphan = await qrToken(other);
    await other.post('/auth/logout');
    assert.equal(await statusOf(orphan), 403);
  });

  await t.test('its session depends on ADMIN_ME as much as the one that showed it', async () => {
    const browser = visitor(site);
    await viaProvider(browser);
    await statusOf(await qrToken(browser, load(await browser.text('/admin'))('[name=_csrf]').val()));
    assert.deepEqual(db.get('SELECT method, me FROM sessions ORDER BY id DESC'), { method: 'qr', me: provider.me });
  });

  const methods = {
    provider: viaProvider,
    // Opened in a new tab, which has no `next`.
    link: async (browser) => browser.post('/auth/login', { token: tokenOf(await signInLink(site)) }),
    'QR code': async (browser) => browser.post('/auth/login', { token: await qrToken(owner) }),
  };
  for (const [name, signInBy] of Object.entries(methods)) {
    await t.test(`a bookmarklet's long quotation outlives a sign-in by ${name}, in short headers`, async () => {
      for (const letters of [90, 300, 2000]) {
        const [browser, quote] = [visitor(site), 'ж'.repeat(letters)];
        const first = await browser.get(
          `/admin?${new URLSearchParams({ 'in-reply-to': 'https://a.example/', quote })}`,
        );
        const page = await browser.follow(first);
        const signedIn = await signInBy(browser, load(await page.text())('[name=next]').val());
        for (const { headers } of [first, page, signedIn]) assert.ok([...headers].join().length < 3000);
        const $ = load(await (await browser.follow(signedIn)).text());
        assert.deepEqual([$('textarea').val(), $('[name=target]').val()], [`> ${quote}\n\n`, 'https://a.example/']);
        assert.equal(browser.cookies.has('starpunk_next'), false);
      }
    });
  }

  await t.test('strangers can leave only so many long queries', async () => {
    const route = `/admin?quote=${'a'.repeat(2000)}`;
    const first = await shortRoute(db, route);
    await Promise.all(Array.from({ length: MAX_HELD_QUERIES }, () => shortRoute(db, route)));
    assert.equal(db.get('SELECT count(*) AS n FROM held_requests').n, MAX_HELD_QUERIES);
    assert.match(await (await owner.follow(await owner.get(first))).text(), /no longer kept/);
    const answers = await Promise.all(
      Array.from({ length: 2 * LONG_QUERIES_PER_MINUTE + 1 }, () => site.request(route)),
    );
    assert.ok(answers.some(({ status }) => status === 429));
  });

  await t.test('at an IP address, passkeys are neither offered nor begun, and the owner is told why', async () => {
    assert.doesNotMatch(await owner.text('/admin'), /passkey/);
    assert.match(await owner.text('/admin/sessions'), /BASE_URL is an IP address/);
    assert.equal((await owner.post('/admin/sessions/passkeys/options')).status, 409);
    const obstacles = [
      'https://[::1]/',
      'http://blog.example/',
      'https://blog.example:8443/a/',
      'http://a.localhost:8000/',
    ];
    assert.deepEqual(
      obstacles.map((BASE_URL) => /IP address|plain http/.exec(passkeyObstacle({ BASE_URL }))?.[0]),
      ['IP address', 'plain http', undefined, undefined],
    );
  });
});
