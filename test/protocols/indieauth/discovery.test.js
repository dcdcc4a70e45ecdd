import assert from 'node:assert/strict';
import { test } from 'node:test';
import { ENDPOINTS_STALE_MS, REDISCOVERY_PAUSE_MS } from '../../../dist/protocols/indieauth/current-provider.js';
import { discoverProvider } from '../../../dist/protocols/indieauth/discovery.js';
import { checkedEndpoint } from '../../../dist/protocols/indieauth/metadata.js';
import { ENDPOINTS_FRESH_MS } from '../../../dist/protocols/indieauth/provider-store.js';
import { startHttpServer } from '../../support/net.js';
import { startProvider } from '../../support/provider.js';
import { answering, holdClock, openWorker, siteWithProvider } from './fixture.js';

const page = (body, headers) => answering(200, body, { 'Content-Type': 'text/html', ...headers });

test('links are taken in the order of precedence that the standard gives', async (t) => {
  const { provider, context } = await siteWithProvider(t);
  const link = (href, rel = 'token_endpoint') => `<link rel="${rel}" href="${href}">`;
  const rows = [
    [page(link('first') + link('second')), '/first'],
    [page(link('html'), { Link: '</header>; rel="token_endpoint"' }), '/header'],
    [page(`<a rel="token_endpoint" href="/a"></a><!-- ${link('comment')} -->${link('/t?a=1&amp;b#c')}`), '/t?a=1&b'],
    [page(link('both', 'me TOKEN_ENDPOINT')), '/both'],
    [page(link('legacy') + link('/metadata', 'indieauth-metadata')), '/token'],
    [page(`${link('long')}<p>${'a '.repeat(600_000)}`), '/long'],
    [answering(200, {}, { Link: '</json>; rel=token_endpoint' }), '/json'],
  ];
  for (const [fault, path] of rows) {
    provider.profileFault = fault;
    assert.equal((await discoverProvider(context)).token, provider.origin + path);
  }
  const refusals = [
    [page('<a rel="token_endpoint" href="/token">a visitor wrote this</a>'), /names no IndieAuth provider/],
    [answering(200, link('token'), { 'Content-Type': 'text/plain' }), /names no IndieAuth provider/],
    [answering(404, link('token'), { 'Content-Type': 'text/html' }), /status 404/],
    [answering(302, '', { Location: '/' }), /redirects more than/],
    [page(link('javascript:alert(1)', 'authorization_endpoint')), /must be an https URL/],
  ];
  for (const [fault, message] of refusals) {
    provider.profileFault = fault;
    await assert.rejects(discoverProvider(context), { statusCode: 503, message });
  }
});

test('metadata that is broken is an error even when legacy links would do', async (t) => {
  const { provider, context } = await siteWithProvider(t, { kind: 'wordpress' });
  const rows = [
    [502, /status 502/],
    ['garbage', /not an IndieAuth answer/],
    [answering(200, {}), /issuer null/],
    [answering(200, { issuer: `${provider.origin}/other` }), /issuer/],
    [answering(200, { issuer: provider.origin.slice(0, -1) }), /issuer/],
    [answering(200, { issuer: provider.issuer, token_endpoint: ['a'] }), /token_endpoint .* must be an https URL/],
  ];
  for (const [fault, message] of rows) {
    provider.fault = fault;
    await assert.rejects(discoverProvider(context), { statusCode: 503, message });
  }
});

test('outside DEV_MODE an endpoint has to be https', () => {
  const check = (url) => checkedEndpoint({ config: { DEV_MODE: false } }, 'link', url, 'https://me.example/');
  assert.equal(check('/token'), 'https://me.example/token');
  for (const url of ['http://me.example/token', 'https://a:b@me.example/'])
    assert.throws(() => check(url), /https URL/);
});

test('the addresses that ADMIN_ME redirects through count as the owner', async (t) => {
  const provider = await startProvider(t);
  const origin = await startHttpServer(t, (request, response) =>
    response.writeHead(301, { Location: request.url === '/' ? '/hop' : provider.me }).end(),
  );
  const { status } = await openWorker(t, { ADMIN_ME: origin });
  for (const me of [origin, `${origin}/hop`, provider.me]) assert.equal(await status(provider.issueToken({ me })), 200);
  assert.equal(await status(provider.issueToken({ me: `${origin}/hop/` })), 403);
});

test('endpoints are shared for an hour, and serve a further day while the profile page is down', async (t) => {
  const pass = holdClock(t);
  const first = await siteWithProvider(t);
  const { provider } = first;
  const second = await first.another();
  const step = async ({ status }) => [await status(provider.issueToken()), provider.callsOf('profile').length];
  assert.deepEqual(await step(first), [200, 1]);
  pass(ENDPOINTS_FRESH_MS - 1);
  assert.deepEqual(await step(second), [200, 1]);
  pass(1);
  assert.deepEqual(await step(second), [200, 2]);

  provider.profileFault = 502;
  pass(ENDPOINTS_FRESH_MS);
  assert.deepEqual(await step(first), [200, 3]);
  assert.deepEqual(await step(first), [200, 3]);
  pass(REDISCOVERY_PAUSE_MS);
  assert.deepEqual(await step(first), [200, 4]);
  pass(ENDPOINTS_STALE_MS - REDISCOVERY_PAUSE_MS - 1);
  assert.deepEqual(await step(first), [200, 5]);
  pass(1);
  assert.deepEqual(await step(first), [503, 6]);
  provider.profileFault = undefined;
  assert.deepEqual(await step(first), [200, 7]);
});

test('a restart looks again, and keeps the last good endpoints if it has to', async (t) => {
  const { provider, context, status, another } = await siteWithProvider(t);
  await status(provider.issueToken());
  const beforeStart = Math.floor(performance.timeOrigin) - 1;
  await context.db.write(() => context.db.run('UPDATE indieauth_providers SET found_at = ?', beforeStart));
  provider.profileFault = 'down';
  const restarted = await another();
  assert.deepEqual([await restarted.status(provider.issueToken()), provider.callsOf('profile').length], [200, 2]);
});

test('a provider that the owner has removed from the page is not used again', async (t) => {
  const pass = holdClock(t);
  const { provider, status } = await siteWithProvider(t);
  assert.equal(await status(provider.issueToken()), 200);
  pass(ENDPOINTS_FRESH_MS);
  for (const fault of [page('<h1>No links</h1>'), 502]) {
    provider.profileFault = fault;
    assert.equal(await status(provider.issueToken()), 503);
  }
});

test('a page with no token endpoint verifies nothing, and says so', async (t) => {
  const { provider, verify } = await siteWithProvider(t);
  provider.profileFault = page('<link rel="authorization_endpoint" href="/authorize">');
  await assert.rejects(verify(provider.issueToken()), { statusCode: 503, message: /names no token endpoint/ });
});
