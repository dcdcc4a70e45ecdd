import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { fetchGrant } from '../../../dist/protocols/indieauth/grant.js';
import { MAX_ANSWER_BYTES } from '../../../dist/protocols/indieauth/requests.js';
import { MAX_TOKEN_LENGTH } from '../../../dist/protocols/indieauth/token-syntax.js';
import { startProvider } from '../../support/provider.js';
import { answering, openWorker, siteWithProvider } from './fixture.js';

const ME = 'https://blog.example/';
const GOOD = { active: true, me: ME, scope: 'create' };
const FORM = { 'Content-Type': 'application/x-www-form-urlencoded; charset=utf-8' };
const HTML = { 'Content-Type': 'text/html' };

/** A site that is its own ADMIN_ME, so that a real-looking profile URL is never fetched. */
async function ownSite(t, options, env) {
  const provider = await startProvider(t, { me: ME, ...options });
  const site = await openWorker(t, {
    BASE_URL: ME,
    ADMIN_ME: ME,
    INDIEAUTH_METADATA_URL: provider.metadataUrl,
    ...env,
  });
  let count = 0;
  /** Verifies a new token, from a new address, against these two answers. */
  const outcome = async (post, get = [405, '']) => {
    provider.calls.length = 0;
    provider.fault = (response, { kind, method }, answer) =>
      kind === 'verify' ? answering(...(method === 'POST' ? post : get))(response) : answer();
    const status = await site.status(`token-${++count}`, `192.0.2.${count}`);
    return [
      status,
      provider
        .callsOf('verify')
        .map(({ method }) => method)
        .join(' '),
    ];
  };
  return { ...site, provider, outcome };
}

test('only the owner, in canonical form, is accepted', async (t) => {
  const { outcome, logs } = await ownSite(t);
  const expected = {
    200: [ME, 'https://Blog.Example', 'HTTPS://blog.example:443/'],
    403: [
      'http://blog.example/',
      'https://www.blog.example/',
      'https://blog.example/other',
      'https://blog.example//',
      'https://blog.example/?a',
      'https://blog.example/#me',
      'https://blog.example:8443/',
      'https://blog.example.other.example/',
      'https://blog.example@other.example/',
      'https://other@blog.example/',
      'https://blog.example/other/..',
      'https://blog.example/other/%2E%2e/',
      'https://blog.example/other\\..',
      'https://blog.\texample/',
    ],
    401: [undefined, null, '', 'blog.example', [ME], { url: ME }, 1],
  };
  for (const [status, values] of Object.entries(expected)) {
    for (const me of values) assert.deepEqual(await outcome([200, { ...GOOD, me }]), [+status, 'POST'], String(me));
  }
  assert.ok(logs.some(({ reason }) => reason?.includes('"http://blog.example/"') && reason.includes(`"${ME}"`)));
});

test('each kind of answer is read as yes, no or unknown', async (t) => {
  const { outcome } = await ownSite(t);
  const soon = Math.floor(Date.now() / 1000) + 3600;
  const ok = [200, { me: ME, scope: 'create' }];
  const padded = (bytes) => JSON.stringify(GOOD).padEnd(bytes);
  const rows = [
    ...[false, 'false', 1, 'yes', null].map((active) => [[200, { ...GOOD, active }], ok, 401, 'POST']),
    ...[soon, String(soon), soon + 0.5, 1e300, null].map((exp) => [[200, { ...GOOD, exp }], ok, 200, 'POST']),
    ...[1, '1', 0, -1, '', 'never', true, [soon]].map((exp) => [[200, { ...GOOD, exp }], ok, 401, 'POST']),
    ...[429, 500, 502].map((status) => [[status, GOOD], ok, 503, 'POST']),
    ...[400, 401, 403, 404, 405].map((status) => [[status, GOOD], ok, 200, 'POST GET']),
    ...[400, 401, 403].map((status) => [[404, ''], [status, GOOD], 401, 'POST GET']),
    [[307, '', { Location: '/token' }], ok, 503, 'POST'],
    [[200, `\uFEFF${JSON.stringify(GOOD)}`, HTML], ok, 200, 'POST'],
    [[200, `active=true&me=${encodeURIComponent(ME)}\n`, FORM], ok, 200, 'POST'],
    [[200, `active=false&me=${encodeURIComponent(ME)}`, FORM], ok, 401, 'POST'],
    [[200, padded(MAX_ANSWER_BYTES)], ok, 200, 'POST'],
    [[200, padded(MAX_ANSWER_BYTES + 1)], ok, 503, 'POST'],
    [ok, [401, ''], 401, 'POST GET'],
    ...[
      [403, '<h1>Blocked</h1>', HTML],
      [400, '<h1>Bad Request</h1>', HTML],
      [403, 'error code: 1020', { 'Content-Type': 'text/plain' }],
      [401, '<h1>Password</h1>', { ...HTML, 'WWW-Authenticate': 'Basic realm="staging"' }],
    ].map((firewall) => [firewall, firewall, 503, 'POST GET']),
    ...[
      [401, '', { ...HTML, 'WWW-Authenticate': 'Bearer, error="invalid_token"' }],
      [403, 'The token is not valid', HTML],
      [400, 'invalid_request', { 'Content-Type': 'text/plain' }],
    ].map((refusal) => [[404, ''], refusal, 401, 'POST GET']),
    [[401, ''], [405, ''], 401, 'POST GET'],
    [[401, ''], [502, ''], 503, 'POST GET'],
    [[404, ''], [404, ''], 503, 'POST GET'],
    [[404, ''], [302, '', { Location: '/token' }], 503, 'POST GET'],
    [[404, ''], [200, { ...GOOD, error: 'invalid_token' }], 401, 'POST GET'],
    [[404, ''], [200, { ...GOOD, active: 'false' }], 401, 'POST GET'],
    ...['<h1>Log in</h1>', '', 'null', '[]', `me=${ME}`].map((body) => [
      [200, body, HTML],
      [200, body, HTML],
      503,
      'POST GET',
    ]),
  ];
  for (const [post, get, ...expected] of rows) {
    assert.deepEqual(await outcome(post, get), expected, JSON.stringify([post, get]).slice(0, 200));
  }
});

test('no answer grants anything unless it names the owner, and none is a crash', async (t) => {
  const { context, provider } = await ownSite(t);
  const endpoints = { owners: [ME], introspection: `${provider.origin}/introspect`, token: provider.tokenUrl };
  const or = (usual) => fc.oneof(fc.constant(usual), fc.jsonValue({ maxDepth: 1 }));
  const claims = { active: or(true), me: or(ME), scope: or('a b'), exp: or(4e9), client_id: or('x'), error: or(null) };
  const property = fc.asyncProperty(fc.record(claims, { requiredKeys: [] }), async (body) => {
    provider.fault = answering(200, body);
    const result = await fetchGrant(context, endpoints, 'token').catch((error) => error);
    if (result instanceof Error) assert.ok([401, 403].includes(result.statusCode), result);
    else assert.deepEqual([body.me, body.active ?? true, Array.isArray(result.scopes)], [ME, true, true]);
  });
  await fc.assert(property, { seed: 4, numRuns: 150 });
});

test('a missing scope grants nothing', async (t) => {
  const { provider, verify } = await siteWithProvider(t);
  for (const scope of ['', ' ', null]) assert.deepEqual((await verify(provider.issueToken({ scope }))).scopes, []);
});

test('scopes can come as a list', async (t) => {
  const { provider, verify } = await siteWithProvider(t);
  const { scopes } = await verify(provider.issueToken({ scope: ['create', 'media', 1, ['delete']] }));
  assert.deepEqual(scopes, ['create', 'media']);
});

test('what cannot be a token is refused without a call', async (t) => {
  const { provider, status } = await siteWithProvider(t);
  for (const token of ['', 'a b', 'a\r\nX: y', 'a\n', 'é', '\0', 'a'.repeat(MAX_TOKEN_LENGTH + 1)]) {
    assert.equal(await status(token), 401);
  }
  assert.deepEqual(provider.calls, []);
  const longest = '+/=&'.padEnd(MAX_TOKEN_LENGTH, 'a');
  assert.equal(await status(longest), 401);
  assert.equal(provider.callsOf('verify')[0].form.token, longest);
});

test('the introspection secret is sent when set, and named when it may be the trouble', async (t) => {
  const { provider, verify, another } = await siteWithProvider(t, { secret: 'open-sesame' });
  const token = provider.issueToken();
  await assert.rejects(verify(token), { statusCode: 401, message: /introspection secret on \/admin\/apps/ });
  const wrong = await another({ INDIEAUTH_INTROSPECTION_SECRET: 'wrong' });
  await assert.rejects(wrong.verify(token), { statusCode: 503, message: /not accept the introspection secret/ });
  const right = await another({ INDIEAUTH_INTROSPECTION_SECRET: 'open-sesame' });
  assert.equal(await right.status(token), 200);
  assert.equal(await right.status('bad'), 401);
});

test('a token that WordPress has revoked is not blamed on the secret', async (t) => {
  const { verify } = await siteWithProvider(t, { kind: 'wordpress' });
  await assert.rejects(verify('revoked'), { statusCode: 401, message: /Sign in to the app again\.$/ });
});

test('a provider in trouble gives 503, which is not remembered and does not repeat the token', async (t) => {
  const { provider, verify, status, logs } = await siteWithProvider(t);
  await verify(provider.issueToken());
  const token = provider.issueToken();
  const echo = (response, call) => answering(500, { error: call.form.token })(response);
  for (const fault of ['down', 'garbage', 502, echo, 'hang']) {
    provider.fault = fault;
    const error = await verify(token).catch((cause) => cause);
    assert.deepEqual([error.statusCode, error.code], [503, 'temporarily_unavailable']);
    assert.ok(error.message.includes(provider.origin) && !error.message.includes(token));
  }
  provider.fault = undefined;
  assert.equal(await status(token), 200);
  assert.ok(!JSON.stringify(logs).includes(token));
});

test('with no ADMIN_ME, the refusal says what to set', async (t) => {
  const { verify } = await openWorker(t, {});
  await assert.rejects(verify('token'), { statusCode: 503, message: /^ADMIN_ME is not set/ });
});
