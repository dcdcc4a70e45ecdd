import assert from 'node:assert/strict';
import { test } from 'node:test';
import { photo } from '../../support/images.js';
import { assertRefused, countNotes, created, micropubClient, startMicropub, statusOf } from '../../support/micropub.js';
import { startProvider } from '../../support/provider.js';
import { startSite } from '../../support/site.js';

test('a token is found wherever a client puts it, and is never stored or logged', async (t) => {
  const { site, app, appWith, anonymous } = await startMicropub(t);
  const { token } = app;
  const answers = [
    await app.form({ content: 'twice', access_token: token }),
    await app.form('content=blank&access_token='),
    await anonymous.form({ access_token: token, content: 'body' }),
    await anonymous.form('content=lower', { headers: { Authorization: `bearer  ${token}` } }),
    await anonymous.form({ access_token: token, content: 'proxy' }, { headers: { Authorization: 'Basic YTpi' } }),
    await anonymous.json({ access_token: token, properties: { content: ['json'], access_token: [token] } }),
    await app.multipart(Object.entries({ content: 'parts', access_token: token })),
    await anonymous.multipart(Object.entries({ photo: await photo(), access_token: token })),
    await anonymous.multipart(Object.entries({ file: await photo(), access_token: token }), {
      route: '/micropub/media',
    }),
  ];
  for (const answer of answers) created(answer);
  assert.equal(
    (await anonymous.query(`q=config&access_token=${token}`)).json['media-endpoint'],
    `${site.url}/micropub/media`,
  );
  const everything = [answers, site.logs, site.context.db.all('SELECT * FROM notes')];
  assert.ok(!JSON.stringify(everything).includes(token));

  const other = appWith('create').token;
  const different = /two different access tokens/;
  assertRefused(await app.form({ content: 'x', access_token: other }), 400, 'invalid_request', different);
  assertRefused(
    await app.multipart(Object.entries({ content: 'x', access_token: other })),
    400,
    'invalid_request',
    different,
  );
  assertRefused(await app.query(`q=config&access_token=${other}`), 400, 'invalid_request', different);
  assert.equal(countNotes(site), 8);
});

test('it fails closed, and says why', async (t) => {
  const { site, provider, app, anonymous } = await startMicropub(t);
  for (const answer of [
    await anonymous.form('content=x'),
    await anonymous.query('q=config'),
    await anonymous.upload(await photo()),
  ]) {
    assertRefused(answer, 401, 'unauthorized', /No access token arrived/);
    assert.equal(answer.headers['www-authenticate'], 'Bearer');
  }

  const unknown = await micropubClient(site.url, 'not-a-known-token').form('content=x');
  assertRefused(unknown, 401, 'invalid_token');
  assert.equal(unknown.headers['www-authenticate'], 'Bearer error="invalid_token"');

  const me = provider.me.replace('http:', 'https:');
  const stranger = micropubClient(site.url, provider.issueToken({ me }));
  assertRefused(await stranger.form('content=x'), 403, 'forbidden');
  assert.ok(site.logs.some(({ reason }) => reason?.includes(me) && reason.includes(provider.me)));

  for (const fault of [502, 'down', 'garbage', 'hang']) {
    provider.fault = fault;
    const answer = await app.form('content=x');
    assertRefused(answer, 503, 'temporarily_unavailable');
    assert.ok(Number(answer.headers['retry-after']) > 0);
    assert.equal(await statusOf(`${site.url}/feed.xml`), 200);
  }
  assert.equal(countNotes(site), 0);
  provider.fault = undefined;
  created(await app.form('content=x'));
});

test('a flood of bad tokens gets 429 with Retry-After, and a verified token still works', async (t) => {
  const { site, app } = await startMicropub(t);
  created(await app.form('content=before'));
  let answer;
  for (let attempt = 0; attempt < 200 && answer?.status !== 429; attempt++) {
    answer = await micropubClient(site.url, `guess-${attempt}`).query('q=config');
  }
  assertRefused(answer, 429, 'too_many_requests');
  assert.ok(Number(answer.headers['retry-after']) > 0);
  created(await app.form('content=after'));
});

for (const options of [{ kind: 'form-only' }, { kind: 'indieauth.com' }, { introspectionAuth: 'none' }]) {
  test(`a note is posted through a provider with ${JSON.stringify(options)}`, async (t) => {
    const provider = await startProvider(t, options);
    const site = await startSite(t, { ADMIN_ME: provider.me });
    const token = provider.issueToken({ me: provider.origin.toUpperCase(), scope: 'create update' });
    created(await micropubClient(site.url, token).form('h=entry&content=hi'));
    assertRefused(await micropubClient(site.url, 'inactive').form('h=entry&content=hi'), 401, 'invalid_token');
  });
}

test('without ADMIN_ME, both endpoints say what to set', async (t) => {
  const { url } = await startSite(t);
  for (const app of [micropubClient(url), micropubClient(url, 'token')]) {
    for (const answer of [await app.form('content=x'), await app.query('q=config'), await app.upload(await photo())]) {
      assertRefused(answer, 503, 'temporarily_unavailable', /ADMIN_ME/);
    }
  }
});

test('each scope allows its actions and no others', async (t) => {
  const { app, appWith } = await startMicropub(t);
  const jpeg = await photo();
  const actions = {
    create: (client) => client.form('content=x'),
    update: (client, url) => client.update(url, { add: { category: ['a'] } }),
    delete: (client, url) => client.form({ action: 'delete', url }),
    undelete: (client, url) => client.form({ action: 'undelete', url }),
    upload: (client) => client.upload(jpeg),
    query: (client) => client.query('q=source'),
  };
  const table = {
    create: 'create upload query',
    post: 'create upload query',
    draft: 'create upload query',
    update: 'update query',
    delete: 'delete undelete query',
    undelete: 'undelete query',
    media: 'upload query',
    'profile email': '',
    'recreate updates': '',
    '': '',
  };
  for (const [scope, expected] of Object.entries(table)) {
    const [client, url, allowed] = [appWith(scope), created(await app.form('content=Target')), []];
    for (const [name, act] of Object.entries(actions)) {
      const answer = await act(client, url);
      if (answer.status < 300) allowed.push(name);
      else assertRefused(answer, 401, 'insufficient_scope');
    }
    assert.equal(allowed.join(' '), expected, scope);
  }
  const { json, headers } = await appWith('media').form('content=x');
  assert.equal(json.scope, 'create');
  assert.equal(headers['www-authenticate'], 'Bearer error="insufficient_scope", scope="create"');
});

test('the draft scope makes and edits drafts, and cannot publish', async (t) => {
  const { app, appWith } = await startMicropub(t);
  const drafter = appWith('draft');
  const url = created(await drafter.form('content=Early&post-status=published'));
  assert.equal((await drafter.update(url, { replace: { content: ['Later'] } })).status, 204);

  const publishing = [
    { replace: { 'post-status': ['published'] } },
    { delete: ['post-status'] },
    { delete: { 'post-status': ['draft'] } },
  ];
  for (const client of [drafter, appWith('draft update')]) {
    for (const changes of publishing)
      assertRefused(await client.update(url, changes), 401, 'insufficient_scope', /"create"/);
  }
  assert.equal(await statusOf(url), 404);

  // Its words have changed, so it opens under a new slug.
  assert.equal(await statusOf(created(await app.update(url, publishing[0]))), 200);
  assertRefused(await drafter.update(url, { replace: { 'post-status': ['draft'] } }), 401, 'insufficient_scope');
  assert.equal(await statusOf(created(await appWith('draft create').form('content=Now'))), 200);
});

test('an app in a browser may call from its own origin, and other methods are refused', async (t) => {
  const { app, anonymous } = await startMicropub(t);
  const preflight = await anonymous.send(undefined, { method: 'OPTIONS', route: '/micropub/media' });
  assert.deepEqual([preflight.status, preflight.headers['access-control-allow-origin']], [204, '*']);
  assert.match(preflight.headers['access-control-allow-headers'], /Authorization/);
  assert.equal((await app.form('content=x')).headers['access-control-expose-headers'], 'Location');
  assertRefused(await app.form('content=x', { method: 'PUT' }), 405, 'invalid_request');
});
