import assert from 'node:assert/strict';
import { test } from 'node:test';
import { mf2 } from 'microformats-parser';
import { storeSiteSettings } from '../../../dist/core/settings/store.js';
import { beginSignIn, finishSignIn } from '../../../dist/protocols/indieauth/sign-in.js';
import { startSite } from '../../support/site.js';
import { answering, openWorker, siteWithProvider } from './fixture.js';

async function signIn({ context, provider }, changes) {
  const { url, codeVerifier } = await beginSignIn(context);
  const returned = Object.fromEntries(new URL(await provider.approve(url)).searchParams);
  return finishSignIn(context, { ...returned, codeVerifier, ...changes });
}

test('the request has fresh secrets, no scope, and keeps the query of the endpoint', async (t) => {
  const { provider, context } = await siteWithProvider(t, { advertises: [] }, { BASE_URL: 'https://blog.example/b/' });
  provider.profileLinks = [{ rel: 'authorization_endpoint', href: '/?route=/a%20b' }];
  const [first, second] = [await beginSignIn(context), await beginSignIn(context)];
  assert.ok(first.url.startsWith(`${provider.origin}/?route=/a%20b&`));
  const { code_challenge: challenge, ...query } = Object.fromEntries(new URL(first.url).searchParams);
  assert.deepEqual(query, {
    route: '/a b',
    response_type: 'code',
    client_id: 'https://blog.example/b/auth/client',
    redirect_uri: 'https://blog.example/b/auth/callback',
    state: first.state,
    code_challenge_method: 'S256',
    me: provider.me,
  });
  const secrets = [challenge, first.state, first.codeVerifier, second.state, second.codeVerifier];
  assert.equal(new Set(secrets).size, 5);
  for (const secret of secrets) assert.match(secret, /^[\w-]{43}$/);
});

test('a wrong or missing issuer is refused before the code is sent anywhere', async (t) => {
  const site = await siteWithProvider(t);
  for (const iss of [site.provider.origin, 'https://other.example/', '', undefined]) {
    await assert.rejects(signIn(site, { iss }), { statusCode: 400, message: /metadata says/ });
  }
  assert.deepEqual(site.provider.callsOf('redeem'), []);
});

test('an issuer is not required where it was not promised, nor compared where there is none', async (t) => {
  const unpromised = await siteWithProvider(t, { kind: 'indiekit' });
  assert.deepEqual(await signIn(unpromised, { iss: '' }), { me: unpromised.provider.me });
  await assert.rejects(signIn(unpromised, { iss: 'https://other.example/' }), { statusCode: 400 });
  const legacy = await siteWithProvider(t, { kind: 'indieauth.com' });
  assert.deepEqual(await signIn(legacy, { iss: 'https://any.example/' }), { me: legacy.provider.me });
});

test('nobody but the owner gets in, and only with the right verifier', async (t) => {
  const site = await siteWithProvider(t);
  await assert.rejects(signIn(site, { codeVerifier: 'a'.repeat(43) }), { statusCode: 400 });
  await assert.rejects(signIn(site, { code: '' }), { statusCode: 400, message: /no code/ });
  for (const me of ['https://stranger.example/', `${site.provider.me}guest`, `${site.provider.me}guest/..`, '']) {
    site.provider.signsInAs = me;
    await assert.rejects(signIn(site), { statusCode: 403, message: /but ADMIN_ME is/ });
  }
});

test('an answer that is not a clear yes lets nobody in', async (t) => {
  const site = await siteWithProvider(t);
  const { me } = site.provider;
  const rows = [
    [answering(200, { me, error: 'invalid_grant' }), 400],
    [answering(400, { me }), 400],
    [answering(200, { profile: { url: me } }), 503],
    [answering(307, { me }, { Location: '/elsewhere' }), 503],
    [answering(500, { me }), 503],
    [answering(200, '<h1>Log in</h1>'), 503],
  ];
  for (const [fault, statusCode] of rows) {
    site.provider.fault = (response, { kind }, answer) => (kind === 'redeem' ? fault(response) : answer());
    await assert.rejects(signIn(site), { statusCode });
  }
  assert.ok(!site.provider.calls.some(({ path }) => path === '/elsewhere'));
});

test('a sign-in that cannot start says what is missing', async (t) => {
  await assert.rejects(beginSignIn((await openWorker(t, {})).context), {
    statusCode: 503,
    message: /ADMIN_ME is not set/,
  });
  const { provider, context } = await siteWithProvider(t, { advertises: [] });
  provider.profileLinks = [{ rel: 'token_endpoint', href: '/token' }];
  await assert.rejects(beginSignIn(context), { statusCode: 503, message: /no authorization endpoint/ });
});

test('the client describes itself in JSON, and as an h-app to those who ask for HTML', async (t) => {
  const home = 'https://blog.example/b/';
  const { context, request, text } = await startSite(t, { BASE_URL: home });
  const name = '<b>Tea</b> & "toast"';
  await context.db.write(() => storeSiteSettings(context.db, { name }));
  for (const accept of ['*/*', 'application/json', 'application/json, text/html']) {
    assert.deepEqual(await (await request('/auth/client', { headers: { accept } })).json(), {
      client_id: `${home}auth/client`,
      client_uri: home,
      client_name: name,
      logo_uri: `${home}static/icon.svg`,
      redirect_uris: [`${home}auth/callback`],
    });
  }
  assert.equal((await request('/static/icon.svg')).status, 200);
  const page = await text('/auth/client', { headers: { accept: 'text/html' } });
  const forWordPress = await request('/auth/client', {
    headers: { 'user-agent': 'WordPress/6.1.9; https://a.example' },
  });
  assert.deepEqual([forWordPress.headers.get('content-type'), await forWordPress.text()], ['text/html', page]);
  const { items, rels } = mf2(page, { baseUrl: home });
  const [{ type, properties }] = items;
  assert.deepEqual(
    [type, properties.name, properties.url, rels.redirect_uri],
    [['h-app'], [name], [`${home}auth/client`], [`${home}auth/callback`]],
  );
});
