import assert from 'node:assert/strict';
import { test } from 'node:test';
import { parseConfig } from '../../../dist/base/config/config.js';
import { hashToken } from '../../../dist/base/tokens.js';
import { findActiveSession } from '../../../dist/core/sessions/store.js';
import { visitor } from '../../support/owner.js';
import { startProvider } from '../../support/provider.js';
import { startSite } from '../../support/site.js';

async function setUp(t) {
  const provider = await startProvider(t);
  const site = await startSite(t, { ADMIN_ME: provider.me });
  /** Resolves to the route that the provider sends the browser back to. */
  const visitProvider = async (browser, { decision, ...fields } = {}) => {
    const start = await browser.post('/auth/login', fields);
    assert.equal(start.status, 303);
    return (await provider.approve(start.headers.get('location'), decision)).slice(site.url.length);
  };
  return { provider, site, visitProvider };
}

test('the owner signs in through the provider, once for each state, and returns to the page asked for', async (t) => {
  const { site, provider, visitProvider } = await setUp(t);
  const browser = visitor(site);
  const callback = await visitProvider(browser, { next: '/admin/notes', remember: 'on' });
  const otherTab = await visitProvider(browser);
  const response = await browser.get(callback);
  assert.equal(response.headers.get('location'), '/admin/notes');
  assert.match(response.headers.get('set-cookie'), /^starpunk_session=[\w-]{43}; Max-Age=2592000/);
  assert.match(await browser.text('/admin/sessions'), /with IndieAuth/);
  assert.equal((await browser.get(callback)).status, 400);
  assert.equal(provider.callsOf('redeem').length, 1);
  assert.equal((await browser.get(otherTab)).status, 303);

  const { code, state } = Object.fromEntries(new URL(callback, site.url).searchParams);
  for (const secret of [code, state, ...browser.cookies.values()])
    assert.ok(!JSON.stringify(site.logs).includes(secret));
});

test('nobody else gets in', async (t) => {
  const { site, provider, visitProvider } = await setUp(t);
  const { db } = site.context;
  const cases = {
    'a browser that began no sign-in': [400, async (browser) => browser.get(await visitProvider(visitor(site)))],
    'a browser that began another': [
      400,
      async (browser) => {
        await visitProvider(browser);
        return browser.get(await visitProvider(visitor(site)));
      },
    ],
    'an altered state': [
      400,
      async (browser) => browser.get((await visitProvider(browser)).replace('state=', 'state=x')),
    ],
    'another issuer': [400, async (browser) => browser.get((await visitProvider(browser)).replace('iss=', 'iss=x'))],
    'a denial': [403, async (browser) => browser.get(await visitProvider(browser, { decision: 'deny' }))],
    'a state after ten minutes': [
      400,
      async (browser) => {
        const callback = await visitProvider(browser);
        await db.write(() => db.run("UPDATE auth_state SET expires_at = datetime(expires_at, '-10 minutes')"));
        return browser.get(callback);
      },
    ],
    'another person': [
      403,
      async (browser) => {
        provider.signsInAs = `${provider.origin}/someone-else`;
        return browser.get(await visitProvider(browser));
      },
    ],
  };
  for (const [name, [status, attempt]] of Object.entries(cases)) {
    const response = await attempt(visitor(site));
    assert.equal(response.status, status, name);
    assert.match(await response.text(), /role="alert"/, name);
    assert.deepEqual(db.all('SELECT id FROM sessions'), [], name);
  }
});

test('a provider that is down gives a sign-in page that says so', async (t) => {
  const { site, provider, visitProvider } = await setUp(t);
  const browser = visitor(site);
  const callback = await visitProvider(browser);
  provider.fault = 502;
  const response = await browser.get(callback);
  assert.equal(response.status, 503);
  assert.match(await response.text(), /role="alert".*starpunk login/s);
});

test('a change of ADMIN_ME ends the sessions of the former owner', async (t) => {
  const { site, provider, visitProvider } = await setUp(t);
  const browser = visitor(site);
  await browser.get(await visitProvider(browser));
  const find = (me) =>
    findActiveSession(
      site.context.db,
      hashToken(browser.cookies.get('starpunk_session')),
      parseConfig({ ...site.env, ADMIN_ME: me }).ADMIN_ME,
    );
  assert.equal(find(provider.me).me, provider.me);
  assert.equal(find('https://other.example/'), undefined);
  assert.equal(find(undefined), undefined);
});

test('without ADMIN_ME only links work, and the client metadata is still served', async (t) => {
  const site = await startSite(t);
  assert.doesNotMatch(await site.text('/auth/login'), /<form/);
  const response = await visitor(site).post('/auth/login');
  assert.equal(response.status, 503);
  assert.match(await response.text(), /ADMIN_ME/);
  assert.equal((await (await site.request('/auth/client')).json()).client_id, `${site.url}/auth/client`);
});
